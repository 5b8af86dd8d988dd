#include "frontend/datalog/preprocess/preprocess.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "frontend/datalog/limits.h"
#include "frontend/datalog/preprocess/condition.h"

namespace trivium::frontend::datalog {
namespace {

namespace fs = std::filesystem;

/// An `#if` whose `#endif` is still to come.
struct Conditional {
  Place place;
  bool isActive = false;
  bool isSettled = false;  ///< No later branch can be taken.
  bool hasElse = false;
};

/// A file that is being read.
struct Visit {
  size_t file;
  size_t depth;
  std::vector<Conditional> conditionals;
  bool isOver = false;  ///< It is to be read once, and has been before.

  bool isActive() const { return conditionals.empty() || conditionals.back().isActive; }
};

/// The flags `-M` as lines of a file, so that mistakes in them can be shown.
std::string definitionsOf(const std::vector<std::string>& flags) {
  std::string text = "#define RAM_DOMAIN_SIZE 32\n";
  for (const std::string& flag : flags) {
    std::istringstream words(flag);
    for (std::string word; words >> word;) {
      const size_t equals = word.find('=');
      text += fmt::format("#define {} {}\n", word.substr(0, equals),
                          equals == std::string::npos ? "1" : word.substr(equals + 1));
    }
  }
  return text;
}

class Preprocessor {
 public:
  Preprocessor(const Options& options, Listing& listing)
      : options_(options), listing_(listing), macros_(listing) {}

  void read(Source source, bool asC, size_t depth) {
    Visit visit{listing_.addFile(std::move(source)), depth};
    const Tokens tokens = tokenize(listing_, visit.file, asC);
    const auto startsDirective = [](const Token& token) {
      return token.startsLine && token.text == "#";
    };
    for (auto at = tokens.begin(); at != tokens.end() && !visit.isOver;) {
      const auto start = at;
      if (startsDirective(*at)) {
        at = std::ranges::find_if(at + 1, tokens.end(), &Token::startsLine);
        if (at == start + 1 || start[1].form == Token::Form::Number) continue;  // A line marker.
        asC ? obey({start + 1, at}, visit) : ignore(start[1]);
      } else {
        at = std::find_if(at, tokens.end(), startsDirective);
        if (visit.isActive()) emit(asC ? macros_.expand({start, at}) : Tokens(start, at), visit);
      }
    }
    if (!visit.conditionals.empty() && !visit.isOver) {
      listing_.fail(visit.conditionals.back().place, "this condition has no `#endif`");
    }
    listing_.appendSpace('\n');
  }

  std::vector<Diagnostic> warnings() && { return std::move(warnings_); }

 private:
  void emit(Tokens tokens, Visit& visit) {
    for (size_t i = 0; i < tokens.size() && !visit.isOver; ++i) {
      Token& token = tokens[i];
      const auto spells = [&](std::string_view directive) {
        return token.text == "." && i + 1 < tokens.size() && tokens[i + 1].text == directive &&
               !tokens[i + 1].followsSpace;
      };
      if (spells("once") && token.followsSpace) {
        enterOnce(visit);
        ++i;
      } else if (spells("include") && i + 2 < tokens.size() &&
                 tokens[i + 2].form == Token::Form::String) {
        i += 2;
        // As in Soufflé, where the preprocessor has ended by now.
        include({&tokens[i], 1}, tokens[i], visit, false);
      } else {
        fillInPosition(token, listing_);
        append(token);
      }
    }
  }

  void append(const Token& token) {
    if (token.form == Token::Form::OpenString) {
      listing_.fail(token.place, "this string is not closed",
                    "add the closing quote; write a line break inside it as `\\n`");
    }
    const std::string& text = listing_.whole().text;
    if (token.followsSpace || (!text.empty() && wouldMerge(text.back(), token.text.front()))) {
      listing_.appendSpace(token.startsLine ? '\n' : ' ');
    }
    listing_.append(token.text, token.place);
  }

  /// `line` is what follows the `#`.
  void obey(TokenRange line, Visit& visit) {
    const Token& directive = line.front();
    const std::string& name = directive.text;
    const TokenRange rest = line.subspan(1);
    if (name == "if" || name == "ifdef" || name == "ifndef") {
      visit.conditionals.push_back({.place = directive.place, .isSettled = !visit.isActive()});
      enterBranch(line, visit.conditionals.back());
    } else if (name == "elif" || name == "else" || name == "endif") {
      continueConditional(line, visit);
    } else if (!visit.isActive()) {
      return;
    } else if (name == "define") {
      macroNamedIn(line);
      macros_.define(rest);
    } else if (name == "undef") {
      macros_.undefine(macroNamedIn(line));
    } else if (name == "include") {
      const bool isComputed = !rest.empty() && rest.front().form == Token::Form::Word;
      include(isComputed ? TokenRange(macros_.expand(rest)) : rest, directive, visit, true);
    } else if (name == "pragma") {
      if (textOf(rest) == "once") enterOnce(visit);
    } else if (name == "error") {
      listing_.fail(directive.place, "#" + textOf(line));
    } else if (name == "warning") {
      warn(directive, "#" + textOf(line), "");
    } else if (name != "line") {
      const std::string help = suggest(name, {"define", "undef", "include", "if", "ifdef", "ifndef",
                                              "elif", "else", "endif", "pragma", "error"});
      listing_.fail(directive.place, fmt::format("`#{}` is not a directive", name),
                    help.empty() ? "a comment starts with `//`" : help);
    }
  }

  void ignore(const Token& directive) {
    if (directive.text == "line" || !warnedOf_.insert(directive.place.file).second) return;
    warn(directive, "lines that start with `#` are ignored, as this file is not preprocessed",
         options_.preprocesses ? "read it with `#include` in place of `.include`" : "");
  }

  void continueConditional(TokenRange line, Visit& visit) {
    const Token& directive = line.front();
    if (visit.conditionals.empty()) {
      listing_.fail(directive.place, fmt::format("`#{}` has no `#if`", directive.text));
    }
    if (directive.text == "endif") return visit.conditionals.pop_back();
    if (visit.conditionals.back().hasElse) {
      listing_.fail(directive.place, fmt::format("`#{}` cannot follow `#else`", directive.text));
    }
    enterBranch(line, visit.conditionals.back());
  }

  void enterBranch(TokenRange line, Conditional& conditional) {
    const std::string& name = line.front().text;
    const auto isTaken = [&] {
      if (name == "if" || name == "elif") return holds(line, macros_, listing_);
      return name == "else" || macros_.isDefined(macroNamedIn(line)) == (name == "ifdef");
    };
    conditional.hasElse = name == "else";
    conditional.isActive = !conditional.isSettled && isTaken();
    conditional.isSettled |= conditional.isActive;
  }

  const std::string& macroNamedIn(TokenRange line) const {
    if (line.size() < 2 || line[1].form != Token::Form::Word) {
      listing_.fail(line[line.size() < 2 ? 0 : 1].place,
                    fmt::format("`#{}` needs the name of a macro", line.front().text));
    }
    return line[1].text;
  }

  void include(TokenRange operand, const Token& directive, const Visit& visit, bool asC) {
    const std::string text = textOf(operand);
    const bool isQuoted = operand.size() == 1 && operand.front().form == Token::Form::String;
    if (!isQuoted && !(text.starts_with('<') && text.ends_with('>'))) {
      listing_.fail(directive.place, "`#include` needs the name of a file in quotes");
    }
    const Place place = operand.front().place;
    if (visit.depth == kDeepestIncludes) {
      listing_.exceedLimit(
          place, fmt::format("includes nest deeper than the limit of {}", kDeepestIncludes),
          "if files include each other, start them with `.once`");
    }
    if (++includeCount_ > kMostIncludes) {
      listing_.exceedLimit(
          place, fmt::format("there are more includes than the limit of {}", kMostIncludes),
          "start the files that are included often with `.once`");
    }
    std::vector<std::string> folders = options_.includeFolders;
    folders.insert(isQuoted ? folders.begin() : folders.end(),
                   fs::path(listing_.file(visit.file).name).parent_path().string());
    const std::string name = text.substr(1, text.size() - 2);
    for (const std::string& folder : folders) {
      const std::string path = (fs::path(folder) / name).string();
      if (auto content = options_.read(path)) {
        return read({path, std::move(*content)}, asC, visit.depth + 1);
      }
    }
    listing_.fail(place, fmt::format("cannot find or read the file `{}`", name),
                  "it is looked for beside this file, and in each folder given with `-I`");
  }

  void enterOnce(Visit& visit) {
    const std::string& name = listing_.file(visit.file).name;
    std::error_code error;
    const fs::path path = fs::weakly_canonical(name, error);
    const auto first = readOnce_.emplace(error ? name : path.string(), visit.file).first;
    visit.isOver = first->second != visit.file;
  }

  void warn(const Token& token, std::string message, std::string help) {
    warnings_.push_back({.message = std::move(message),
                         .location = listing_.file(token.place.file).locate(token.place.span),
                         .help = std::move(help),
                         .severity = Severity::Warning});
  }

  const Options& options_;
  Listing& listing_;
  Macros macros_;
  std::unordered_map<std::string, size_t> readOnce_;
  std::set<size_t> warnedOf_;
  size_t includeCount_ = 0;
  std::vector<Diagnostic> warnings_;
};

}  // namespace

std::optional<std::string> readFromDisk(const std::string& path) {
  std::error_code error;
  if (!fs::is_regular_file(path, error)) return std::nullopt;
  const std::ifstream file(path, std::ios::binary);
  if (!file) return std::nullopt;
  std::ostringstream content;
  content << file.rdbuf();
  return std::move(content).str();
}

std::vector<Diagnostic> preprocess(const std::vector<Source>& pieces, const Options& options,
                                   Listing& listing) {
  Preprocessor preprocessor(options, listing);
  if (options.preprocesses) preprocessor.read({"-M", definitionsOf(options.macros)}, true, 0);
  for (const Source& piece : pieces) preprocessor.read(piece, options.preprocesses, 0);
  return std::move(preprocessor).warnings();
}

}  // namespace trivium::frontend::datalog
