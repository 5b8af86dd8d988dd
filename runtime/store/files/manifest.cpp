#include "runtime/store/files/manifest.h"

#include <fmt/core.h>

#include <utility>

#include "runtime/base/checked_file.h"

namespace trivium::rt {
namespace {

constexpr std::string_view kMagic = "TRIVIUM\n";
constexpr std::array kSectionsOfRules = {std::pair(KeptRules::Kind::Rdfs, section::kSaturated),
                                         std::pair(KeptRules::Kind::Owl2Rl, section::kOwlKept),
                                         std::pair(KeptRules::Kind::Own, section::kRulesKept)};

template <class T>
void put(std::string& out, const T& item) {
  out += bytesOf(&item);
}

void putText(std::string& out, std::string_view text) {
  put<uint64_t>(out, text.size());
  out += text;
}

class Cursor {
 public:
  Cursor(std::string_view bytes, const std::string& folder) : rest_(bytes), folder_(folder) {}

  bool atEnd() const { return rest_.empty(); }
  std::string_view bytes(size_t count) {
    if (count > rest_.size()) {
      throw StoreDamage(folder_, fmt::format("`{}` is cut off", kManifestName));
    }
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }
  template <class T>
  T take() {
    T item;
    bytes(sizeof item).copy(reinterpret_cast<char*>(&item), sizeof item);
    return item;
  }
  std::string text() { return std::string(bytes(take<uint64_t>())); }

 private:
  std::string_view rest_;
  const std::string& folder_;
};

}  // namespace

std::string StoreManifest::encode() const {
  std::string state, names, texts;
  put(state, generation);
  put(state, retiredTerms);
  for (const auto& [name, iri] : prefixes) {
    putText(names, name);
    putText(names, iri);
  }
  std::vector<std::pair<std::string_view, std::string_view>> sections = {
      {section::kState, state},
      {section::kSegments, bytesOf(segments.data(), segments.size())},
      {section::kPrefixes, names}};
  for (const auto& [name, text] : rules.texts) {
    putText(texts, name);
    putText(texts, text);
  }
  for (const auto& [kind, name] : kSectionsOfRules) {
    if (rules.kind == kind) sections.emplace_back(name, texts);
  }

  std::string out(kMagic);
  put(out, kStoreVersion);
  put<uint32_t>(out, sections.size());
  uint64_t offset = out.size() + sections.size() * sizeof(SectionRecord);
  for (const auto& [name, content] : sections) {
    put(out, SectionRecord::named(name, offset, content.size()));
    offset += content.size();
  }
  for (const auto& [name, content] : sections) out += content;
  put(out, checksumOf(out));
  return out;
}

StoreManifest StoreManifest::decode(std::string_view bytes, const std::string& folder) {
  // Every version keeps the magic, the number and the checksum where they are. That tells a newer
  // store from a damaged one.
  Cursor file(bytes, folder);
  const std::string_view body = file.bytes(bytes.size() - sizeof(uint64_t));
  Cursor header(body, folder);
  if (file.take<uint64_t>() != checksumOf(body) || header.bytes(kMagic.size()) != kMagic) {
    throw StoreDamage(folder, fmt::format("`{}` fails its checksum", kManifestName));
  }
  if (const auto version = header.take<uint32_t>(); version != kStoreVersion) {
    throw Error({.message = fmt::format(
                     "the store `{}` has format version {}, and this Trivium reads version {}",
                     folder, version, kStoreVersion),
                 .help = "use a newer Trivium, or dump the store with one and load the dump"});
  }
  std::vector<SectionRecord> records;
  for (auto left = header.take<uint32_t>(); left > 0; --left) {
    records.push_back(header.take<SectionRecord>());
  }
  SectionTable table(records, body.size(), folder, std::string(kManifestName));
  const auto open = [&](std::string_view name) {
    const SectionRecord record = table.take(name);
    return Cursor(body.substr(record.offset, record.bytes), folder);
  };

  StoreManifest manifest;
  Cursor state = open(section::kState);
  manifest.generation = state.take<uint64_t>();
  manifest.retiredTerms = state.take<uint64_t>();
  for (Cursor list = open(section::kSegments); !list.atEnd();) {
    manifest.segments.push_back(list.take<SegmentRecord>());
  }
  for (Cursor list = open(section::kPrefixes); !list.atEnd();) {
    const std::string name = list.text();
    manifest.prefixes[name] = list.text();
  }
  for (const auto& [kind, name] : kSectionsOfRules) {
    if (!table.has(name)) continue;
    manifest.rules = {kind};
    for (Cursor list = open(name); !list.atEnd();)
      manifest.rules.texts.push_back({.name = list.text(), .text = list.text()});
  }
  manifest.neededToWrite = table.refuseTheRest();
  return manifest;
}

}  // namespace trivium::rt
