#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/external_call.h"

namespace trivium::rt {

/// A JSON text whose numbers keep their spelling. It is flat, so any depth is safe.
class JsonDocument {
 public:
  /// Absent if the text is not JSON.
  static std::optional<JsonDocument> parse(std::string_view text);

  /// A string, a number or a boolean gives a term, and an array of only those one for each.
  std::vector<Term> termsAt(const JsonPath& path) const;

 private:
  class Builder;
  struct Node {
    enum class Kind { Null, Scalar, Array, Object };

    Kind kind;
    /// Its name, if it is a member of an object.
    std::string key;
    std::optional<Term> term;
    std::vector<size_t> children;
  };

  void addSelected(const Node& node, const JsonStep& step, std::vector<size_t>& selected) const;

  /// The first is the whole.
  std::vector<Node> nodes_;
};

}  // namespace trivium::rt
