#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>

#include "trivium/options.h"

namespace trivium::cli {

/// Where results go, and in what form.
class Output {
 public:
  /// Only what is `forPerson` may be fitted to a terminal or coloured.
  Output(std::string format, bool isForPerson)
      : format_(std::move(format)), isForPerson_(isForPerson) {}

  /// Empty if it is to suit the result and the reader.
  const std::string& format() const { return formatOfFile_.empty() ? format_ : formatOfFile_; }
  void setFormat(std::string format);

  const std::optional<std::string>& file() const { return file_; }
  /// Nothing means standard output. Throws Error if the file cannot be written.
  void setFile(std::optional<std::string> path);

  enum class Cutting { ToScreen, Never };
  using Lines = std::variant<Cutting, size_t>;
  void setLines(Lines lines) { lines_ = lines; }

  /// Has `produce` write one result. The first replaces a file's content and the others follow
  /// it; one that throws leaves the file as it was.
  void deliver(const std::function<void(WriteOptions)>& produce);

 private:
  std::optional<size_t> mostLines() const;
  void append(const std::function<void(WriteOptions)>& produce) const;

  std::string format_;
  bool isForPerson_;
  Lines lines_ = Cutting::ToScreen;
  std::optional<std::string> file_;
  std::string formatOfFile_;
  bool fileHasResult_ = false;
};

}  // namespace trivium::cli
