#include "frontend/datalog/preprocess/listing.h"

#include <algorithm>

namespace trivium::frontend::datalog {
namespace {

size_t endOffset(Span span) { return span.offset + span.length; }

}  // namespace

size_t Listing::addFile(Source file) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (file.text.starts_with(kByteOrderMark)) file.text.erase(0, kByteOrderMark.size());
  if (file.text.starts_with("\xFF\xFE") || file.text.starts_with("\xFE\xFF")) {
    Reporter(file).fail({0, 1}, "the program is in UTF-16, not UTF-8",
                        "save it in the encoding UTF-8");
  }
  files_.push_back(std::move(file));
  return files_.size() - 1;
}

void Listing::append(std::string_view token, Place origin) {
  const Span span{whole_.text.size(), token.size()};
  whole_.text += token;
  if (!segments_.empty() && span.length == origin.span.length) {
    Segment& last = segments_.back();
    if (last.origin.file == origin.file && last.span.length == last.origin.span.length &&
        last.origin.span.offset + span.offset == origin.span.offset + last.span.offset) {
      last.span.length = last.origin.span.length = endOffset(span) - last.span.offset;
      return;
    }
  }
  segments_.push_back({span, origin});
}

Place Listing::originOfByte(size_t offset) const {
  const auto after = std::ranges::upper_bound(
      segments_, offset, {}, [](const Segment& segment) { return segment.span.offset; });
  if (after == segments_.begin()) return {};
  const auto& [span, origin] = *std::prev(after);
  if (offset >= endOffset(span)) return {origin.file, {endOffset(origin.span), 0}};
  if (span.length != origin.span.length) return origin;
  return {origin.file, {origin.span.offset + offset - span.offset, 1}};
}

Place Listing::placeOf(Span span) const {
  Place first = originOfByte(span.offset);
  if (span.length == 0) return first;
  const Place last = originOfByte(endOffset(span) - 1);
  if (last.file == first.file && last.span.offset >= first.span.offset) {
    first.span = between(first.span, last.span);
  }
  return first;
}

Location Listing::locate(Span span) const {
  const Place place = placeOf(span);
  return files_[place.file].locate(place.span);
}

void Listing::fail(Place place, std::string message, std::string help) const {
  Reporter(files_[place.file]).fail(place.span, std::move(message), std::move(help));
}

void Listing::exceedLimit(Place place, std::string message, std::string help) const {
  Reporter(files_[place.file]).exceedLimit(place.span, std::move(message), std::move(help));
}

}  // namespace trivium::frontend::datalog
