#pragma once

#include <string>
#include <string_view>

#include "runtime/read/quad_queue.h"

namespace trivium::rt {

/// The quick way through dumps: reads lines that hold one statement whose terms are spelt as the
/// dictionary spells them, or nearly. It never reports an error, but leaves any other line to serd.
class PlainLineReader {
 public:
  PlainLineReader(QuadQueue& queue, bool allowsGraphs)
      : queue_(queue), allowsGraphs_(allowsGraphs) {}

  /// `text` runs from between two statements to the end of a TextWindow. Gives the bytes read.
  size_t read(std::string_view text);

 private:
  bool readStatement();
  // Each of these gives a term's text and moves past it, or else gives an empty text.
  std::string_view iri();
  std::string_view node(std::string& scratch);
  std::string_view literal(std::string& scratch);
  std::string_view plainObject(std::string& scratch);
  /// One that holds no other.
  std::string_view tripleTerm();
  void skipSpaces();

  QuadQueue& queue_;
  bool allowsGraphs_;
  const char* at_ = nullptr;
  std::string subject_, object_, graph_, triple_;  ///< For terms that have to be respelt.
};

}  // namespace trivium::rt
