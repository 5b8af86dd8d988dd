#include "tools/repl/output.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "tools/console/console.h"
#include "tools/console/destination.h"
#include "tools/repl/editor/display.h"

namespace trivium::cli {
namespace {

/// The statement's last line, the timer and the next prompt stay in sight.
constexpr size_t kLinesAround = 3;
constexpr size_t kFewestLines = 6;

bool isPlainFile(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && !path.starts_with("/dev/");
}

}  // namespace

void Output::setFormat(std::string format) {
  format_ = std::move(format);
  formatOfFile_ = file_ && format_.empty() ? formatOfFile(*file_).value_or("") : "";
}

void Output::setFile(std::optional<std::string> path) {
  // Fails now and not after a long query. Opening a pipe would end its reader.
  if (std::error_code ignored; path && !std::filesystem::is_fifo(*path, ignored))
    const Destination trial(path);
  file_ = std::move(path);
  formatOfFile_ = file_ ? formatOfFile(*file_).value_or("") : "";
  fileHasResult_ = false;
}

void Output::deliver(const std::function<void(WriteOptions)>& produce) {
  if (fileHasResult_ && isPlainFile(*file_)) return append(produce);
  Destination destination(file_);
  const auto width = isForPerson_ ? terminalWidth(destination.descriptor()) : std::nullopt;
  produce({.format = format(),
           .terminalWidth = width,
           .mostLines = width ? mostLines() : std::nullopt,
           .colour = width && takesColour(destination.descriptor()),
           .write = [&](std::string_view text) { destination.write(text); }});
  destination.commit();
  fileHasResult_ = file_.has_value();
}

std::optional<size_t> Output::mostLines() const {
  if (const size_t* count = std::get_if<size_t>(&lines_)) return *count;
  if (lines_ == Lines(Cutting::Never)) return std::nullopt;
  return std::max(screenOf(STDOUT_FILENO).rows, kFewestLines + kLinesAround) - kLinesAround;
}

void Output::append(const std::function<void(WriteOptions)>& produce) const {
  const uintmax_t size = std::filesystem::file_size(*file_);
  try {
    std::ofstream file(*file_, std::ios::app | std::ios::binary);
    produce({.format = format(), .write = [&](std::string_view text) {
               if (file << text << std::flush) return;
               throw Error(
                   {.message = fmt::format("cannot write to `{}`: {}", *file_, strerror(errno))});
             }});
  } catch (...) {
    std::error_code ignored;
    std::filesystem::resize_file(*file_, size, ignored);
    throw;
  }
}

}  // namespace trivium::cli
