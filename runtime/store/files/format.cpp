#include "runtime/store/files/format.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/checked_file.h"
#include "support/text.h"

namespace trivium::rt {
namespace {

constexpr std::string_view kSegmentEnding = ".segment";

}  // namespace

SectionRecord SectionRecord::named(std::string_view name, uint64_t offset, uint64_t bytes) {
  // The stated triples can be read without these, but changing them would leave these stale.
  const bool isOfSaturation = name == section::kSaturated || name == section::kSaturatedPieces ||
                              name == section::kOwlKept || name == section::kRulesKept;
  SectionRecord record{{}, isOfSaturation ? Need::ToWrite : Need::ToRead, offset, bytes};
  if (name == section::kDirectory) record.need = Need::Optional;
  name.copy(record.name.data(), record.name.size());
  return record;
}

std::string_view SectionRecord::title() const {
  return {name.begin(), std::ranges::find(name, '\0')};
}

SectionTable::SectionTable(std::span<const SectionRecord> records, uint64_t fileBytes,
                           std::string folder, std::string file)
    : records_(records.begin(), records.end()),
      fileBytes_(fileBytes),
      folder_(std::move(folder)),
      file_(std::move(file)) {}

SectionRecord SectionTable::take(std::string_view name) {
  const auto found = std::ranges::find(records_, name, &SectionRecord::title);
  if (found == records_.end() || found->offset > fileBytes_ ||
      found->bytes > fileBytes_ - found->offset) {
    throw StoreDamage(folder_, fmt::format("`{}` lacks its section `{}`", file_, name));
  }
  const SectionRecord record = *found;
  records_.erase(found);
  return record;
}

bool SectionTable::has(std::string_view name) const {
  return std::ranges::count(records_, name, &SectionRecord::title) > 0;
}

std::vector<std::string> SectionTable::refuseTheRest() const {
  std::vector<std::string> neededToWrite;
  for (const SectionRecord& record : records_) {
    if (record.need == Need::Optional) continue;
    if (record.need != Need::ToWrite) {
      throw Error(
          {.message = fmt::format("the store `{}` uses `{}`, which this Trivium cannot read",
                                  folder_, printable(record.title())),
           .help = "use a newer Trivium"});
    }
    neededToWrite.push_back(printable(record.title()));
  }
  return neededToWrite;
}

std::string SegmentRecord::fileName() const {
  return fmt::format("{:06}{}", number, kSegmentEnding);
}

bool isSegmentName(std::string_view name) {
  const size_t digits = name.find_first_not_of("0123456789");
  return digits > 0 && digits < name.size() && name.substr(digits) == kSegmentEnding;
}

}  // namespace trivium::rt
