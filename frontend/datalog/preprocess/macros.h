#pragma once

#include <unordered_map>

#include "frontend/datalog/preprocess/tokens.h"

namespace trivium::frontend::datalog {

/// Replaces `__LINE__` or `__FILE__` with its value, and leaves any other token alone.
void fillInPosition(Token& token, const Listing& listing);

/// The macros that are defined, which expand as C's do.
class Macros {
 public:
  explicit Macros(const Listing& listing) : listing_(listing) {}

  /// `definition` is what follows `#define`, and starts with a word.
  void define(TokenRange definition);
  void undefine(const std::string& name) { macros_.erase(name); }
  bool isDefined(const std::string& name) const;

  Tokens expand(TokenRange tokens) { return expand(tokens, 0); }

 private:
  struct Macro {
    bool takesArguments = false;
    bool isVariadic = false;
    std::vector<std::string> parameters;
    Tokens body;
    bool isExpanding = false;

    std::optional<size_t> parameter(const Token& token) const;
  };
  class Input;

  TokenRange readParameters(Macro& macro, TokenRange definition) const;
  Tokens expand(TokenRange tokens, size_t depth);
  std::vector<Tokens> readArguments(const Macro& macro, const Token& use, Input& input);
  Tokens substitute(const Macro& macro, const Token& use, const std::vector<Tokens>& arguments,
                    size_t depth);
  static void paste(Tokens& tokens, const Token& right);
  void charge(const Token& token, const Token& use);

  const Listing& listing_;
  std::unordered_map<std::string, Macro> macros_;
  size_t work_ = 0;
};

}  // namespace trivium::frontend::datalog
