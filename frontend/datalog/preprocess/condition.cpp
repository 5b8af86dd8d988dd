#include "frontend/datalog/preprocess/condition.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "frontend/common/limits.h"

namespace trivium::frontend::datalog {
namespace {

struct Infix {
  std::string_view sign;
  int precedence;
  int64_t (*apply)(int64_t, int64_t);
};

int64_t wrapped(uint64_t value) { return static_cast<int64_t>(value); }

constexpr auto kInfixes = std::to_array<Infix>({
    {"||", 1, [](int64_t a, int64_t b) -> int64_t { return a || b; }},
    {"&&", 2, [](int64_t a, int64_t b) -> int64_t { return a && b; }},
    {"|", 3, [](int64_t a, int64_t b) { return a | b; }},
    {"^", 4, [](int64_t a, int64_t b) { return a ^ b; }},
    {"&", 5, [](int64_t a, int64_t b) { return a & b; }},
    {"==", 6, [](int64_t a, int64_t b) -> int64_t { return a == b; }},
    {"!=", 6, [](int64_t a, int64_t b) -> int64_t { return a != b; }},
    {"<", 7, [](int64_t a, int64_t b) -> int64_t { return a < b; }},
    {"<=", 7, [](int64_t a, int64_t b) -> int64_t { return a <= b; }},
    {">", 7, [](int64_t a, int64_t b) -> int64_t { return a > b; }},
    {">=", 7, [](int64_t a, int64_t b) -> int64_t { return a >= b; }},
    {"<<", 8, [](int64_t a, int64_t b) { return a << (b & 63); }},
    {">>", 8, [](int64_t a, int64_t b) { return a >> (b & 63); }},
    {"+", 9, [](int64_t a, int64_t b) { return wrapped(uint64_t(a) + b); }},
    {"-", 9, [](int64_t a, int64_t b) { return wrapped(uint64_t(a) - b); }},
    {"*", 10, [](int64_t a, int64_t b) { return wrapped(uint64_t(a) * b); }},
    {"/", 10, [](int64_t a, int64_t b) { return b == -1 ? wrapped(-uint64_t(a)) : a / b; }},
    {"%", 10, [](int64_t a, int64_t b) { return b == -1 ? 0 : a % b; }},
});

/// Each function takes whether its value matters, as `0 && 1 / 0` is no mistake.
class Calculator {
 public:
  Calculator(Tokens tokens, const Token& directive, const Listing& listing)
      : tokens_(std::move(tokens)), directive_(directive), listing_(listing) {}

  int64_t whole() {
    const int64_t value = choice(true);
    if (at_ < tokens_.size()) expected("an operator");
    return value;
  }

 private:
  int64_t choice(bool matters) {
    const int64_t condition = chain(1, matters);
    if (!take("?")) return condition;
    const int64_t first = nested(&Calculator::choice, matters && condition);
    if (!take(":")) expected("`:`");
    const int64_t second = nested(&Calculator::choice, matters && !condition);
    return condition ? first : second;
  }

  int64_t chain(int weakest, bool matters) {
    int64_t left = operand(matters);
    while (at_ < tokens_.size()) {
      const Token& token = tokens_[at_];
      const auto infix = std::ranges::find(kInfixes, token.text, &Infix::sign);
      if (infix == kInfixes.end() || infix->precedence < weakest) break;
      ++at_;
      const bool isDecided = token.text == (left ? "||" : "&&");
      const int64_t right = chain(infix->precedence + 1, matters && !isDecided);
      if (right != 0 || (token.text != "/" && token.text != "%")) {
        left = infix->apply(left, right);
      } else if (matters) {
        listing_.fail(token.place, "the condition divides by zero");
      }
    }
    return left;
  }

  int64_t operand(bool matters) {
    if (take("!")) return !nested(&Calculator::operand, matters);
    if (take("~")) return ~nested(&Calculator::operand, matters);
    if (take("+")) return nested(&Calculator::operand, matters);
    if (take("-")) return wrapped(-uint64_t(nested(&Calculator::operand, matters)));
    if (take("(")) {
      const int64_t value = nested(&Calculator::choice, matters);
      if (!take(")")) expected("`)`");
      return value;
    }
    const auto form = at_ < tokens_.size() ? tokens_[at_].form : Token::Form::Sign;
    if (form != Token::Form::Word && form != Token::Form::Number) expected("an integer");
    const int64_t value = form == Token::Form::Word ? 0 : integer(tokens_[at_].text);
    ++at_;
    return value;
  }

  int64_t integer(std::string_view text) const {
    text = text.substr(0, text.find_last_not_of("uUlL") + 1);
    int base = text.starts_with('0') ? 8 : 10;
    if (base == 8 && text.find_first_of("xXbB") == 1) {
      base = text.find_first_of("xX") == 1 ? 16 : 2;
      text.remove_prefix(2);
    }
    uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base);
    if (error != std::errc() || end != text.end()) expected("an integer of 64 bits");
    return wrapped(value);
  }

  int64_t nested(int64_t (Calculator::*part)(bool), bool matters) {
    if (++depth_ > kDeepestNesting) {
      listing_.exceedLimit(
          directive_.place,
          fmt::format("the condition nests deeper than the limit of {}", kDeepestNesting),
          "write it with fewer levels");
    }
    const int64_t value = (this->*part)(matters);
    --depth_;
    return value;
  }

  bool take(std::string_view sign) {
    const bool isThere = at_ < tokens_.size() && tokens_[at_].text == sign;
    if (isThere) ++at_;
    return isThere;
  }

  [[noreturn]] void expected(std::string_view what) const {
    if (at_ == tokens_.size()) {
      listing_.fail((tokens_.empty() ? directive_ : tokens_.back()).place,
                    fmt::format("expected {}, but the condition ends", what));
    }
    listing_.fail(tokens_[at_].place,
                  fmt::format("expected {}, but found `{}`", what, tokens_[at_].text));
  }

  Tokens tokens_;
  const Token& directive_;
  const Listing& listing_;
  size_t at_ = 0, depth_ = 0;
};

Tokens withDefinedAnswered(TokenRange tokens, const Macros& macros, const Listing& listing) {
  Tokens answered;
  for (size_t i = 0; i < tokens.size(); ++i) {
    Token& token = answered.emplace_back(tokens[i]);
    if (token.text != "defined") continue;
    const bool hasBrackets = i + 1 < tokens.size() && tokens[i + 1].text == "(";
    const size_t name = i + (hasBrackets ? 2 : 1);
    i = hasBrackets ? name + 1 : name;
    if (i >= tokens.size() || tokens[name].form != Token::Form::Word ||
        (hasBrackets && tokens[i].text != ")")) {
      listing.fail(token.place, "`defined` needs the name of a macro", "write `defined(NAME)`");
    }
    token.form = Token::Form::Number;
    token.text = macros.isDefined(tokens[name].text) ? "1" : "0";
  }
  return answered;
}

}  // namespace

bool holds(TokenRange line, Macros& macros, const Listing& listing) {
  Tokens tokens = macros.expand(withDefinedAnswered(line.subspan(1), macros, listing));
  return Calculator(std::move(tokens), line.front(), listing).whole() != 0;
}

}  // namespace trivium::frontend::datalog
