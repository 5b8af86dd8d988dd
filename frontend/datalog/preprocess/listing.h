#pragma once

#include <deque>

#include "frontend/common/reporter.h"
#include "frontend/datalog/checked.h"

namespace trivium::frontend::datalog {

/// The text that the parser reads, and where each part of it was written.
class Listing final : public Origins {
 public:
  size_t addFile(Source file);
  const Source& file(size_t index) const { return files_[index]; }
  std::vector<Source> files() const { return {files_.begin(), files_.end()}; }

  void append(std::string_view token, Place origin);
  void appendSpace(char space) { whole_.text += space; }
  const Source& whole() const { return whole_; }

  /// What a macro's body gave has the place of the macro's use.
  Place placeOf(Span span) const;
  Location locate(Span span) const override;

  /// For mistakes in what has not become part of the text.
  [[noreturn]] void fail(Place place, std::string message, std::string help = {}) const;
  [[noreturn]] void exceedLimit(Place place, std::string message, std::string help) const;

 private:
  /// A stretch of the text. If it is as long as its origin, the two correspond byte by byte.
  struct Segment {
    Span span;
    Place origin;
  };

  Place originOfByte(size_t offset) const;

  std::deque<Source> files_;
  Source whole_;
  std::vector<Segment> segments_;
};

}  // namespace trivium::frontend::datalog
