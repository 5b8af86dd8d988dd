#pragma once

// Tells Datalog from the other languages, and finds where its statements end.

#include <functional>

#include "tools/repl/script.h"
#include "trivium/editing/tokens.h"

namespace trivium::cli {

/// Without `.output`, which is a command of the REPL.
inline constexpr WordList kDatalogDirectives =
    ".comp .decl .functor .include .init .input .limitsize .number_type .plan .pragma .printsize "
    ".symbol_type .type";
inline constexpr WordList kDatalogKeywords =
    "band bnot bor brie bshl bshr bshru btree bxor choice-domain count eqrel false float inline "
    "land lnot lor lxor max mean min nil number overridable sum symbol true unsigned";
inline constexpr WordList kDatalogFunctions =
    "as autoinc cat contains match ord range strlen substr to_float to_number to_string "
    "to_unsigned";

/// Rough tokens. A directive is a word, and `:-` and `?-` are signs.
class DatalogScanner {
 public:
  explicit DatalogScanner(std::string_view text) : rest_(text) {}
  Token next();

 private:
  std::pair<Token::Kind, size_t> measure() const;

  std::string_view rest_;
  size_t depth_ = 0;
};

/// Whether `text` starts with a directive, with `?-`, or unless a language is forced with an atom.
bool isDatalog(std::string_view text, std::optional<Language> forced);
bool isDatalogFile(const std::string& path);
/// Where the `?-` is that follows at most two plain words, as in `.explain ir ?- …`.
std::optional<size_t> questionIn(std::string_view line);

/// Of the whole comments that `text` starts with.
size_t lengthOfDatalogComments(std::string_view text);
/// Of the statement that `text` starts with, or nothing if it may go on.
std::optional<size_t> lengthOfDatalog(std::string_view text, Supply supply,
                                      const std::function<bool(std::string_view)>& isCommand);

}  // namespace trivium::cli
