#include "frontend/datalog/preprocess/macros.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/datalog/limits.h"
#include "frontend/datalog/wording.h"
#include "support/control/checkpoint.h"

namespace trivium::frontend::datalog {

/// The tokens still to be read: those that macros gave, and then the rest of the text. A macro is
/// not expanded again until all that it gave has been read.
class Macros::Input {
 public:
  explicit Input(TokenRange text) : text_(text) {}

  const Token* peek() {
    while (!expansions_.empty() && expansions_.back().reversed.empty()) {
      expansions_.back().macro->isExpanding = false;
      expansions_.pop_back();
    }
    if (!expansions_.empty()) return &expansions_.back().reversed.back();
    return text_.empty() ? nullptr : &text_.front();
  }

  Token take() {
    Token token = *peek();
    if (expansions_.empty()) {
      text_ = text_.subspan(1);
    } else {
      expansions_.back().reversed.pop_back();
    }
    return token;
  }

  void putBack(Macro& macro, Tokens tokens) {
    std::ranges::reverse(tokens);
    macro.isExpanding = true;
    expansions_.push_back({&macro, std::move(tokens)});
  }

 private:
  struct Expansion {
    Macro* macro;
    Tokens reversed;
  };

  TokenRange text_;
  std::vector<Expansion> expansions_;
};

void fillInPosition(Token& token, const Listing& listing) {
  if (token.text == "__LINE__") {
    token.form = Token::Form::Number;
    token.text = std::to_string(token.line);
  } else if (token.text == "__FILE__") {
    token.form = Token::Form::String;
    token.text = stringToken(listing.file(token.place.file).name);
  }
}

std::optional<size_t> Macros::Macro::parameter(const Token& token) const {
  const auto found = std::ranges::find(parameters, token.text);
  return found == parameters.end() ? std::nullopt : std::optional(found - parameters.begin());
}

bool Macros::isDefined(const std::string& name) const {
  return macros_.contains(name) || name == "__LINE__" || name == "__FILE__";
}

void Macros::define(TokenRange definition) {
  Macro macro;
  macro.takesArguments =
      definition.size() > 1 && definition[1].text == "(" && !definition[1].followsSpace;
  const TokenRange body =
      macro.takesArguments ? readParameters(macro, definition) : definition.subspan(1);
  for (size_t i = 0; i < body.size(); ++i) {
    const bool isLast = i + 1 == body.size();
    if (body[i].text == "##" && (i == 0 || isLast)) {
      listing_.fail(body[i].place, "`##` needs something to join on both sides");
    }
    if (body[i].text == "#" && macro.takesArguments && (isLast || !macro.parameter(body[i + 1]))) {
      listing_.fail(body[i].place, "`#` must be followed by a parameter of the macro");
    }
  }
  macro.body.assign(body.begin(), body.end());
  macros_[definition.front().text] = std::move(macro);
}

/// Returns what follows the parameters.
TokenRange Macros::readParameters(Macro& macro, TokenRange definition) const {
  size_t at = 2;
  const auto take = [&](std::string_view text) {
    const bool isThere = at < definition.size() && definition[at].text == text;
    if (isThere) ++at;
    return isThere;
  };
  const auto expect = [&](bool isThere, std::string_view what) {
    if (isThere) return;
    listing_.fail(definition[std::min(at, definition.size() - 1)].place,
                  fmt::format("expected {} in the parameters of `{}`", what, definition[0].text));
  };
  if (take(")")) return definition.subspan(at);
  do {
    if (take(".")) {
      expect(take(".") && take("."), "`...`");
      macro.isVariadic = true;
      macro.parameters.emplace_back("__VA_ARGS__");
    } else {
      expect(at < definition.size() && definition[at].form == Token::Form::Word, "a name");
      expect(!macro.parameter(definition[at]), "a new name");
      macro.parameters.push_back(definition[at++].text);
    }
  } while (!macro.isVariadic && take(","));
  expect(take(")"), "`)`");
  return definition.subspan(at);
}

Tokens Macros::expand(TokenRange tokens, size_t depth) {
  Tokens result;
  result.reserve(tokens.size());
  bool owesSpace = false;
  for (Input input(tokens); input.peek();) {
    checkpoint();
    Token token = input.take();
    token.followsSpace |= std::exchange(owesSpace, false);
    const auto found = token.form == Token::Form::Word ? macros_.find(token.text) : macros_.end();
    Macro* macro = found == macros_.end() ? nullptr : &found->second;
    token.isFinal |= macro && macro->isExpanding;
    if (!macro || token.isFinal ||
        (macro->takesArguments && (!input.peek() || input.peek()->text != "("))) {
      fillInPosition(token, listing_);
      result.push_back(std::move(token));
      continue;
    }
    if (depth == kDeepestMacroCalls) {
      listing_.exceedLimit(
          token.place,
          fmt::format("the nesting of macros is deeper than the limit of {}", kDeepestMacroCalls),
          "use fewer macros in the arguments of macros");
    }
    const auto arguments =
        macro->takesArguments ? readArguments(*macro, token, input) : std::vector<Tokens>();
    Tokens replacement = substitute(*macro, token, arguments, depth);
    if (!replacement.empty()) replacement.front().followsSpace = false;
    owesSpace = token.followsSpace;
    input.putBack(*macro, std::move(replacement));
  }
  return result;
}

std::vector<Tokens> Macros::readArguments(const Macro& macro, const Token& use, Input& input) {
  const size_t wanted = macro.parameters.size();
  std::vector<Tokens> arguments(1);
  input.take();
  for (size_t open = 1;;) {
    if (!input.peek()) {
      listing_.fail(use.place, fmt::format("the arguments of the macro `{}` do not end", use.text),
                    "add the closing `)`");
    }
    Token token = input.take();
    charge(token, use);
    if (token.text == "(") ++open;
    if (token.text == ")" && --open == 0) break;
    if (token.text == "," && open == 1 && !(macro.isVariadic && arguments.size() == wanted)) {
      arguments.emplace_back();
      continue;
    }
    const auto named = macros_.find(token.text);
    token.isFinal |= named != macros_.end() && named->second.isExpanding;
    arguments.back().push_back(std::move(token));
  }
  if (wanted == 0 && arguments.size() == 1 && arguments.front().empty()) arguments.clear();
  if (macro.isVariadic && arguments.size() + 1 == wanted) arguments.emplace_back();
  if (arguments.size() != wanted) {
    listing_.fail(use.place, fmt::format("the macro `{}` takes {}, but is given {}", use.text,
                                         countOf(wanted, "argument"), arguments.size()));
  }
  return arguments;
}

Tokens Macros::substitute(const Macro& macro, const Token& use,
                          const std::vector<Tokens>& arguments, size_t depth) {
  const Tokens& body = macro.body;
  std::vector<std::optional<Tokens>> expanded(arguments.size());
  Tokens result;
  bool hasLeftSide = false;  // An empty argument gives `##` nothing to join.
  for (size_t i = 0; i < body.size(); ++i) {
    if (body[i].text == "##") continue;
    const bool isPasted = i > 0 && body[i - 1].text == "##";
    Token own{body[i].form, body[i].text, use.place, use.line, body[i].followsSpace};
    TokenRange part(&own, 1);
    if (own.text == "#" && macro.takesArguments) {
      own.form = Token::Form::String;
      own.text = stringToken(textOf(arguments[*macro.parameter(body[++i])]));
    } else if (const auto index = macro.parameter(own)) {
      const bool isRaw = isPasted || (i + 1 < body.size() && body[i + 1].text == "##");
      if (!isRaw && !expanded[*index]) expanded[*index] = expand(arguments[*index], depth + 1);
      part = isRaw ? arguments[*index] : *expanded[*index];
    }
    for (const Token& token : part) {
      charge(token, use);
      const bool isFirst = &token == part.data();
      if (isFirst && isPasted && hasLeftSide) {
        paste(result, token);
      } else {
        result.push_back(token);
        result.back().startsLine = false;
        if (isFirst) result.back().followsSpace = own.followsSpace;
      }
    }
    hasLeftSide = !part.empty() || (isPasted && hasLeftSide);
  }
  return result;
}

/// What does not make one token of C may make one of Datalog, as `?` and `x` do.
void Macros::paste(Tokens& tokens, const Token& right) {
  Token& left = tokens.back();
  if (const auto form = formOfToken(left.text + right.text)) {
    left.form = *form;
    left.text += right.text;
    left.isFinal = false;
  } else {
    tokens.push_back(right);
    tokens.back().followsSpace = tokens.back().startsLine = false;
  }
}

void Macros::charge(const Token& token, const Token& use) {
  constexpr size_t kLeastCharge = 4;  // Even the shortest token takes memory.
  work_ += std::max(token.text.size(), kLeastCharge);
  if (work_ <= kMostMacroBytes) return;
  listing_.exceedLimit(
      use.place, fmt::format("macros expand to more than the limit of {} bytes", kMostMacroBytes),
      "look for macros that multiply each other");
}

}  // namespace trivium::frontend::datalog
