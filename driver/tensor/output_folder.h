#pragma once

#include <functional>
#include <string>
#include <vector>

#include "runtime/store/files/file.h"

namespace trivium::tensor {

/// A file that is written from front to back.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path) : file_(rt::File::create(path)) {}

  void write(std::string_view bytes);
  /// Starts a NumPy array of int64_t or double, whose items follow in row-major order.
  template <class T>
  void startArray(const std::vector<uint64_t>& shape) {
    writeArrayHeader(std::is_integral_v<T> ? 'i' : 'f', shape);
  }
  template <class T>
  void writeItem(T item) {
    static_assert(sizeof item == 8);
    write({reinterpret_cast<const char*>(&item), sizeof item});
  }
  void flush();

 private:
  void writeArrayHeader(char kind, const std::vector<uint64_t>& shape);

  rt::File file_;
  std::string buffer_;
  uint64_t written_ = 0;
};

/// A folder that was new or empty, and goes back to that unless it is kept.
class OutputFolder {
 public:
  explicit OutputFolder(std::string path);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  void write(const std::string& name, const std::function<void(OutputFile&)>& fill);
  void keep() { isKept_ = true; }

 private:
  std::string path_;
  bool isNew_ = false;
  bool isKept_ = false;
  std::vector<std::string> files_;
};

}  // namespace trivium::tensor
