#include "frontend/rdfpath/parse.h"

#include <RdfPathLexer.h>
#include <RdfPathParser.h>
#include <fmt/core.h>

#include "frontend/common/limits.h"
#include "frontend/common/term_reader.h"
#include "frontend/rdfpath/functions.h"
#include "support/vocabulary.h"

namespace trivium::frontend::rdfpath {
namespace {

using Parser = RdfPathParser;

Wording wording(bool lacksSeparator) {
  Wording phrases = withTermPhrases({.descriptions = {{"origin", "a start (a name, `{…}` or `*`)"},
                                                      {"item", "a name"},
                                                      {"step", "a step such as `/name`"},
                                                      {"atom", "a predicate"},
                                                      {"suffix", "a filter, a repetition"},
                                                      {"primary", "a condition"},
                                                      {"test", "a test"},
                                                      {"call", "a function"},
                                                      {"result", "a result function"}},
                                     .hints = {{"'|'", "in a filter, write `||`"}}});
  if (lacksSeparator)
    phrases.hints.push_back(
        {"'/'", "a `:` stands between the start and the first step, as in `Bob :/knows`"});
  return phrases;
}

/// Whether the first `/` comes without a `:` or `.` before it.
bool lacksSeparator(const Lexemes& lexemes, const Reporter& reporter) {
  for (size_t i = 1; i < lexemes.size(); ++i) {
    const std::string_view before = reporter.text(lexemes[i - 1].span),
                           text = reporter.text(lexemes[i].span);
    if (text == "/" || text == "\\" || text == "?") return before != ":" && before != ".";
  }
  return false;
}

void refuseInvertedGroups(const Lexemes& lexemes, const Reporter& reporter) {
  const auto textAt = [&](size_t i) {
    return i < lexemes.size() ? reporter.text(lexemes[i].span) : "";
  };
  for (size_t i = 0; i < lexemes.size(); ++i) {
    if (textAt(i) != "^" || textAt(i + 1) != "(" || textAt(i + 2) == "*") continue;
    reporter.fail(between(lexemes[i].span, lexemes[i + 1].span), "`^` cannot invert a group",
                  "invert each step, and reverse their order: `/(/^q /^p)` walks `/p /q` backward");
  }
}

/// The lexer takes `age.avg` for one name. Before `(`, the last part may be a result function.
/// Before `()` or `(/`, which start no repetition, it must be meant as one.
Lexemes withResultFunctionsApart(const Lexemes& lexemes, const Reporter& reporter) {
  static const size_t kDot = scan<RdfPathLexer>(".").front().type;
  Lexemes apart;
  for (size_t i = 0; i < lexemes.size(); ++i) {
    const auto [type, span] = lexemes[i];
    const std::string_view text = reporter.text(span);
    const size_t dot = text.rfind('.');
    const bool isCalled = i + 1 < lexemes.size() && reporter.text(lexemes[i + 1].span) == "(";
    const bool lacksBounds =
        i + 2 < lexemes.size() && reporter.text(lexemes[i + 2].span).find_first_of(")/\\?{") == 0;
    if ((type == Parser::Name || type == Parser::PrefixedName) && isCalled &&
        dot != std::string_view::npos && (lacksBounds || mayTakeNumbers(text.substr(dot + 1)))) {
      apart.push_back({type, {span.offset, dot}});
      apart.push_back({kDot, {span.offset + dot, 1}});
      apart.push_back({Parser::Name, {span.offset + dot + 1, span.length - dot - 1}});
    } else {
      apart.push_back(lexemes[i]);
    }
  }
  return apart;
}

/// `prefix` is no reserved word: it names a function, and may name a predicate or the start.
void markDeclarations(Lexemes& lexemes, const Reporter& reporter) {
  const auto textAt = [&](size_t i) {
    return i < lexemes.size() ? reporter.text(lexemes[i].span) : "";
  };
  size_t at = 0;
  while (spellsPrefixKeyword(textAt(at)) && textAt(at + 2).find_first_of("/\\?") != 0) {
    lexemes[at].type = Parser::PREFIX;
    while (at < lexemes.size() && lexemes[at].type != Parser::Iri) ++at;
    at += textAt(at + 1) == ";" || textAt(at + 1) == "." ? 2 : 1;
  }
}

/// A condition that is put together from left to right, with `&&` binding tighter than `||`.
class ConditionChain {
 public:
  void add(bool isAlternative, Condition operand) {
    if (isAlternative || alternatives_.empty()) alternatives_.emplace_back();
    alternatives_.back().push_back(std::move(operand));
  }

  Condition finish() {
    std::vector<Condition> any;
    any.reserve(alternatives_.size());
    for (auto& all : alternatives_) any.push_back(connected(Function::And, std::move(all)));
    return connected(Function::Or, std::move(any));
  }

 private:
  static Condition connected(Function function, std::vector<Condition> operands) {
    if (operands.size() == 1) return std::move(operands.front());
    return {Connective{function, std::move(operands)}};
  }

  std::vector<std::vector<Condition>> alternatives_;
};

/// Turns the parse tree into a Query.
class Builder {
 public:
  Builder(const Reporter& reporter, Names& names)
      : reporter_(reporter), names_(names), terms_(reporter, names), chain_(reporter) {}

  Query query(Parser::QueryContext* tree) {
    for (Parser::DeclarationContext* each : tree->declaration()) terms_.declare(each);
    Query result{selected(tree->origin()->selector(), /*isEdge=*/false), path(tree->path()),
                 spanOf(tree->path())};
    std::vector<ResultCall> calls;
    for (Parser::ResultContext* each : tree->result()) {
      ResultCall& call = calls.emplace_back(ResultCall{spanOf(each->Name(0))});
      if (each->Name(1)) call.word = spanOf(each->Name(1));
      if (each->path()) call.cost = {path(each->path()), each->annotation != nullptr};
      for (auto* argument : each->Integer()) {
        chain_.addLink(call.arguments.emplace_back(spanOf(argument)));
      }
    }
    addResultFunctions(result, calls, reporter_);
    result.mentions = std::move(mentions_);
    return result;
  }

 private:
  template <class Tree>
  std::string_view text(Tree* tree) const {
    return reporter_.text(spanOf(tree));
  }

  TermSet selected(Parser::SelectorContext* tree, bool isEdge) {
    TermSet set{.isAll = tree->any != nullptr};
    for (Parser::ItemContext* item : tree->item()) {
      const Term term =
          isEdge && text(item) == "a" ? names_.iri(rdf::kType) : terms_.name(spanOf(item));
      mentions_.push_back(
          {isEdge ? Mention::Role::Predicate : Mention::Role::Node, term, spanOf(item)});
      set.terms.insert(term);
    }
    return set;
  }

  Path path(Parser::PathContext* tree) {
    std::vector<Path> steps;
    for (Parser::StepContext* step : tree->step()) {
      chain_.addLink(spanOf(step->getStart()));
      const Path bare = step->slash ? atom(step->atom(), text(step->slash) == "\\")
                                    : optionalPart(group(step->group(), /*endsAtPredicate=*/false));
      steps.push_back(withSuffixes(bare, step->suffix()));
    }
    return sequence(steps);
  }

  Path atom(Parser::AtomContext* tree, bool endsAtPredicate) {
    if (tree->group()) return group(tree->group(), endsAtPredicate);
    Edge form{tree->selector() ? selected(tree->selector(), /*isEdge=*/true) : TermSet::all()};
    if (tree->inverse) std::swap(form.from, form.to);
    if (endsAtPredicate) form.to = Place::Predicate;
    return edge(std::move(form));
  }

  Path group(Parser::GroupContext* tree, bool endsAtPredicate) {
    std::vector<Path> paths;
    chain_.forEachBranch(tree->branch(), [&](Parser::BranchContext* branch) {
      std::vector<Path> steps;
      if (branch->atom()) {
        steps.push_back(withSuffixes(atom(branch->atom(), endsAtPredicate), branch->suffix()));
      }
      if (branch->path()) steps.push_back(path(branch->path()));
      paths.push_back(sequence(steps));
    });
    return branches(std::move(paths));
  }

  Path withSuffixes(Path step, const std::vector<Parser::SuffixContext*>& suffixes) {
    for (Parser::SuffixContext* suffix : suffixes) {
      const Span span = spanOf(suffix);
      chain_.addLink(span);
      if (suffix->condition()) {
        step = sequence({step, test(condition(suffix->condition()))});
      } else {
        step = repetition(step, suffix->bounds() ? terms_.bounds(suffix->bounds())
                                                 : terms_.boundsFrom(span, span));
      }
      if (step.shape().depth > kDeepestNesting) {
        reporter_.exceedLimit(
            span,
            fmt::format("the nesting of repetitions is deeper than the limit of {}",
                        kDeepestNesting),
            "write the query with fewer levels");
      }
    }
    return step;
  }

  Condition condition(Parser::ConditionContext* tree) {
    const std::vector<Parser::PrimaryContext*> operands = tree->primary();
    const auto followsOr = [&](size_t i) {
      return i > 0 && text(tree->connectives[i - 1]) == "||";
    };
    const auto isBareTest = [&](size_t i) {
      return i < operands.size() && operands[i]->test() && !operands[i]->path(0);
    };
    ConditionChain whole;
    for (size_t i = 0; i < operands.size(); ++i) {
      Parser::PrimaryContext* operand = operands[i];
      const bool isAlternative = followsOr(i);
      if (!operand->test() || isBareTest(i)) {
        whole.add(isAlternative, primary(operand));
        continue;
      }
      // The tests that come straight after a path are all about its end.
      const Path leading = path(operand->path(0));
      ConditionChain onEnd;
      onEnd.add(false, valueTest(operand->test()));
      for (; isBareTest(i + 1); ++i)
        onEnd.add(followsOr(i + 1), valueTest(operands[i + 1]->test()));
      whole.add(isAlternative, {Leads{sequence({leading, test(onEnd.finish())})}});
    }
    return whole.finish();
  }

  Condition primary(Parser::PrimaryContext* tree) {
    if (tree->condition()) return condition(tree->condition());
    if (tree->test()) return valueTest(tree->test());
    if (!tree->comparator()) return {Leads{path(tree->path(0))}};
    return {EndComparison{path(tree->path(0)), comparatorSpelt(text(tree->comparator())),
                          path(tree->path(1))}};
  }

  Condition valueTest(Parser::TestContext* tree) {
    const Comparator comparator =
        tree->comparator() ? comparatorSpelt(text(tree->comparator())) : Comparator::Equal;
    if (tree->constant()) {
      const Term term = terms_.constant(tree->constant());
      if (comparator == Comparator::Equal || comparator == Comparator::NotEqual)
        mentions_.push_back({Mention::Role::Node, term, spanOf(tree->constant())});
      const Expr value = ir::constant(term);
      return {ValueTest{compareByValue(ir::column(kTested), comparator, value)}};
    }
    std::vector<Expr> arguments;
    for (auto* each : tree->call()->constant()) arguments.push_back(argumentText(each));
    const Expr holds = filterFunction(reporter_, spanOf(tree->call()->Name()), arguments);
    if (comparator != Comparator::Equal && comparator != Comparator::NotEqual) {
      const Span span = spanOf(tree->comparator());
      reporter_.fail(span, fmt::format("{} cannot stand before a function", reporter_.quote(span)),
                     "a function holds or does not: write it alone, or after `!=`");
    }
    return {ValueTest{comparator == Comparator::Equal ? holds : negation(holds)}};
  }

  Expr argumentText(Parser::ConstantContext* tree) const {
    if (tree->getStart() != tree->getStop()) {
      reporter_.fail(spanOf(tree),
                     fmt::format("expected a string without a tag or datatype, but found {}",
                                 reporter_.quote(spanOf(tree))));
    }
    if (tree->getStart()->getType() == Parser::Name) return stringConstant(text(tree));
    const Term term = terms_.constant(tree);
    return names_.isOpen(term) ? ir::call(Function::Str, {ir::constant(term)})
                               : stringConstant(term.view().content());
  }

  const Reporter& reporter_;
  Names& names_;
  TermReader terms_;
  ChainLimit chain_;
  std::vector<Mention> mentions_ = {{Mention::Role::DefaultGraph}};
};

}  // namespace

Query parse(const Reporter& reporter, Names& names, std::optional<Span> part) {
  bool isUnseparated = false;
  const auto adjust = [&](Lexemes& lexemes, const antlr4::dfa::Vocabulary& /*vocabulary*/) {
    lexemes = withResultFunctionsApart(lexemes, reporter);
    markDeclarations(lexemes, reporter);
    refuseInvertedGroups(lexemes, reporter);
    isUnseparated = lacksSeparator(lexemes, reporter);
  };
  Parsing<Parser> parsing(reporter, scanPart<RdfPathLexer>(reporter, part), adjust);
  return Builder(reporter, names)
      .query(parsing.run(&Parser::query, Parser::RuleQuery, wording(isUnseparated)));
}

}  // namespace trivium::frontend::rdfpath
