#pragma once

// Reads data that a test spells out, by way of a real file.

#include <filesystem>
#include <string>
#include <vector>

#include "runtime/read/reader.h"
#include "trivium/error.h"

namespace trivium::test {

using Lines = std::vector<std::string>;

/// A folder that goes away with this object.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::string path(std::string_view name) const { return path_ / name; }
  /// Gives the file's path.
  std::string write(std::string_view name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

struct Loaded final : rt::QuadSink {
  rt::Dictionary& dictionary() override { return terms; }
  void add(const rt::Quad& quad) override { quads.push_back(quad); }
  void declarePrefix(std::string_view name, std::string_view iri) override {
    prefixes[std::string(name)] = iri;
  }

  /// The statements in order of arrival, without their dots. Blank nodes are numbered from `_:1`.
  Lines lines() const;

  rt::Dictionary terms;
  std::vector<rt::Quad> quads;
  Prefixes prefixes;
};

/// The statements of a file with this name and content.
Lines load(std::string_view name, std::string_view content);
/// Why such a file is refused. Fails the test if it is not.
Error refusal(std::string_view name, std::string_view content);
/// The same as `line:column: message`.
std::string complaint(std::string_view name, std::string_view content);

std::string repeated(std::string_view text, size_t times);

}  // namespace trivium::test
