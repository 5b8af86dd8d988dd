#include "frontend/trial/parse.h"

#include <TrialLexer.h>
#include <TrialParser.h>
#include <fmt/core.h>

#include "frontend/common/comparison.h"
#include "frontend/common/limits.h"
#include "frontend/common/term_reader.h"
#include "frontend/trial/scope.h"
#include "support/text.h"

namespace trivium::frontend::trial {
namespace {

using Parser = TrialParser;

Wording wording() {
  constexpr std::string_view kReserved = "this word is reserved; as a name, write it after a `:`";
  return withTermPhrases(
      {.descriptions = {{"statement", "a statement"},
                        {"relation", "the name of a relation"},
                        {"term", "a position or a constant"},
                        {"levels", "a depth"},
                        {"Position", "a position"}},
       .hints = {{"LEFT", kReserved},
                 {"RIGHT", kReserved},
                 {"CACHE", kReserved},
                 {"WHERE", "a condition follows FILTER, not WHERE"},
                 {"'*'", "name three positions, as in `SELECT s, p, o`"},
                 {"USING", "a closure reads one relation: `FROM A ON … USING`"}}});
}

bool spellsPosition(std::string_view word) {
  if (word.ends_with('1') || word.ends_with('2')) word.remove_suffix(1);
  return word.size() == 1 && word.find_first_of("sporSPOR") == 0;
}

void markWords(Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary,
               const Reporter& reporter) {
  markKeywords(lexemes, Parser::Name, vocabulary, reporter);
  for (size_t i = 0; i < lexemes.size(); ++i) {
    const std::string_view text = reporter.text(lexemes[i].span);
    const bool isReserved =
        spellsPosition(text) || isKeyword(vocabulary.getSymbolicName(lexemes[i].type));
    if (isReserved && lexemes.typeAt(i - 1) == Parser::PREFIX) {
      lexemes[i].type = Parser::Name;  // Any word may be a prefix.
    } else if (spellsPrefixKeyword(text)) {
      lexemes[i].type = Parser::PREFIX;
    } else if (spellsPosition(text)) {
      lexemes[i].type = Parser::Position;
    }
  }
}

std::vector<Span> targetsOf(Parser::ProgramContext* tree) {
  std::vector<Span> targets;
  for (Parser::StatementContext* statement : tree->statement()) {
    if (statement->target) targets.push_back(spanOf(statement->target));
    if (auto* store = statement->store()) targets.push_back(spanOf(store->relation(1)));
    if (auto* merge = statement->merge()) targets.push_back(spanOf(merge->relation(0)));
  }
  return targets;
}

/// The kinds of statement that differ in the positions they may use.
enum class Place { Selection, Join, SetOperator };

/// Turns the parse tree into a Program.
class Builder {
 public:
  Builder(Reporter& reporter, Names& names, Parser::ProgramContext* tree, const Relations& earlier)
      : reporter_(reporter),
        keptRelation_(names.options().keptRelation),
        terms_(reporter, names),
        scope_(reporter, targetsOf(tree), earlier),
        chain_(reporter),
        tree_(tree),
        program_{earlier.definitions} {
    // Their places are in other texts.
    for (Definition& definition : program_.definitions) {
      for (Mention& mention : definition.mentions) mention.span = {};
    }
  }

  Program program() && {
    runAll();
    program_.result = scope_.finish(spanOf(tree_->EOF()));
    return std::move(program_);
  }

  Program update() && {
    runAll();
    if (program_.stored.empty()) {
      reporter_.fail(spanOf(tree_->EOF()),
                     "this program stores no relation, and drops none that is stored",
                     "end it with `STORE relation AS name`, or run it with `trivium query`");
    }
    scope_.warnOfSeveralInputs();
    return std::move(program_);
  }

  Sequel sequel() && {
    runAll();
    Sequel left = scope_.leave(std::move(program_.definitions));
    for (const auto& [name, relation] : program_.stored)
      left.stored.emplace(name, relation && left.relations.byName[name] == relation);
    return left;
  }

 private:
  void runAll() {
    for (antlr4::tree::ParseTree* child : tree_->children) {
      if (auto* each = dynamic_cast<Parser::DeclarationContext*>(child)) terms_.declare(each);
      if (auto* each = dynamic_cast<Parser::StatementContext*>(child)) run(each);
    }
  }

  void run(Parser::StatementContext* tree) {
    chain_.addLink(spanOf(tree->getStart()));
    if (tree->merge()) {
      merge(tree->merge());
    } else if (tree->store()) {
      store(tree->store());
    } else if (tree->drop()) {
      drop(tree->drop());
    } else if (tree->load()) {
      read(tree->load()->relation());
    } else {
      const RelationId value =
          define(tree->select() ? select(tree->select()) : setOperation(tree->setOperation()));
      scope_.bind(tree->target ? std::optional(spanOf(tree->target)) : std::nullopt, value);
    }
  }

  /// Returns the name.
  Span adoptIfKept(Parser::RelationContext* tree) {
    const Span span = spanOf(tree);
    const std::string name(reporter_.text(span));
    const Kept kept = keptRelation_ && !scope_.isKnown(span) ? keptRelation_(name) : Kept::No;
    if (kept == Kept::No) return span;
    program_.definitions.push_back(
        {KeptRelation{name}, kept == Kept::WithProvenance, {{Mention::Role::OtherGraphs}}});
    scope_.adopt(span, program_.definitions.size() - 1);
    return span;
  }

  RelationId read(Parser::RelationContext* tree) {
    const Span name = adoptIfKept(tree);
    if (scope_.isInput(name)) {
      mentions_.push_back({Mention::Role::DefaultGraph, std::nullopt, name});
      mentions_.push_back({Mention::Role::InputName, Term::string(reporter_.text(name)), name});
    }
    return scope_.read(name);
  }

  RelationId define(Definition definition) {
    definition.mentions = std::exchange(mentions_, {});
    program_.definitions.push_back(std::move(definition));
    return program_.definitions.size() - 1;
  }

  bool hasProvenance(RelationId id) const { return program_.definitions[id].hasProvenance; }

  void merge(Parser::MergeContext* tree) {
    const std::vector<Parser::RelationContext*> names = tree->relation();
    RelationId merged = scope_.readBound(adoptIfKept(names.front()), "MERGE");
    for (size_t i = 1; i < names.size(); ++i) {
      chain_.addLink(spanOf(names[i]));
      const RelationId added = read(names[i]);
      merged = define({SetOperation{SetOperation::Kind::Union, merged, added},
                       hasProvenance(merged) || hasProvenance(added)});
    }
    scope_.bind(spanOf(names.front()), merged);
  }

  void store(Parser::StoreContext* tree) {
    RelationId stored = read(tree->relation(0));
    if (tree->RDFS()) {
      stored = define({RdfMapping{stored}});
    } else if (!tree->PROVENANCE()) {
      stored = define({Triples{stored}});
    }
    const Span name = spanOf(tree->relation(1));
    scope_.bind(name, stored);
    program_.stored[std::string(reporter_.text(name))] = stored;
  }

  void drop(Parser::DropContext* tree) {
    const Span name = adoptIfKept(tree->relation());
    const RelationId dropped = scope_.readBound(name, "DROP");
    const std::optional<RelationId> left =
        tree->PROVENANCE() ? std::optional(define({Triples{dropped}})) : std::nullopt;
    left ? scope_.replace(name, *left) : scope_.drop(name);
    // A name that was assigned anew no longer stands for what is stored under it.
    const std::string text(reporter_.text(name));
    const auto* kept = std::get_if<KeptRelation>(&program_.definitions[dropped].form);
    const auto stored = program_.stored.find(text);
    if (stored == program_.stored.end() ? kept && kept->name == text : stored->second == dropped)
      program_.stored[text] = left;
  }

  Definition setOperation(Parser::SetOperationContext* tree) {
    SetOperation operation{SetOperation::Kind::Union, read(tree->relation(0)),
                           read(tree->relation(1))};
    if (!tree->UNION()) {
      operation.kind = tree->MINUS() ? SetOperation::Kind::Minus : SetOperation::Kind::Intersect;
      operation.word = {kLeft.word};
    }
    if (tree->word()) operation.word = word(tree->word(), Place::SetOperator);
    return {std::move(operation), tree->WITH() != nullptr};
  }

  Definition select(Parser::SelectContext* tree) {
    const Place place = tree->JOIN() || tree->USING() ? Place::Join : Place::Selection;
    Rule rule;
    for (Parser::TermContext* each : tree->term()) rule.triple.push_back(term(each, place));
    if (tree->word()) rule.word = word(tree->word(), place);
    const RelationId left = read(tree->relation(0));
    const auto right = tree->JOIN() ? std::optional(read(tree->relation(1))) : std::nullopt;
    sides_ = {left, right.value_or(left)};
    selected_ = tree->USING() ? rule.triple : std::vector<Expr>();
    if (tree->on()) {
      for (auto* each : tree->on()->comparison()) rule.conditions.push_back(joinCondition(each));
    }
    if (tree->filter()) {
      const std::vector<Expr> tests =
          ir::conjunctsOf(condition(tree->filter()->condition(), place));
      rule.conditions.insert(rule.conditions.end(), tests.begin(), tests.end());
    }

    const bool hasWord = tree->word() != nullptr;
    if (!tree->USING()) return {Select{left, right, std::move(rule)}, hasWord};
    const Bounds levels = tree->levels() ? terms_.bounds(tree->levels()->bounds()) : Bounds{};
    return {Closure{left, std::move(rule), tree->RIGHT() != nullptr, levels}, hasWord};
  }

  Expr condition(Parser::ConditionContext* tree, Place place) {
    std::vector<Expr> all;
    for (Parser::DisjunctionContext* disjunction : tree->disjunction()) {
      std::vector<Expr> any;
      for (auto* each : disjunction->conjunction()) any.push_back(conjunction(each, place));
      all.push_back(anyOf(std::move(any)));
    }
    return ir::allOf(std::move(all));
  }

  Expr conjunction(Parser::ConjunctionContext* tree, Place place) {
    std::vector<Expr> all;
    for (Parser::PrimaryContext* each : tree->primary()) {
      all.push_back(each->condition() ? condition(each->condition(), place)
                                      : comparison(each->comparison(), place));
    }
    return ir::allOf(std::move(all));
  }

  Expr comparison(Parser::ComparisonContext* tree, Place place) {
    const Expr left = term(tree->term(0), place), right = term(tree->term(1), place);
    checkEquality(tree, left, right);
    return compareByValue(left, comparatorSpelt(reporter_.text(spanOf(tree->comparator()))), right);
  }

  /// In ON, `=` and `!=` are about the terms and not their values.
  Expr joinCondition(Parser::ComparisonContext* tree) {
    const std::string_view comparator = reporter_.text(spanOf(tree->comparator()));
    if (comparator != "=" && comparator != "!=") return comparison(tree, Place::Join);
    const Expr left = term(tree->term(0), Place::Join), right = term(tree->term(1), Place::Join);
    checkEquality(tree, left, right);
    return comparator == "=" ? sameTerm(left, right) : negation(sameTerm(left, right));
  }

  void checkEquality(Parser::ComparisonContext* tree, const Expr& left, const Expr& right) {
    const std::string_view comparator = reporter_.text(spanOf(tree->comparator()));
    if (comparator != "=" && comparator != "!=") return;
    if (left.getIf<Var>() && right.getIf<Term>())
      checkSought(*left.getIf<Var>(), *right.getIf<Term>(), spanOf(tree->term(1)));
    if (right.getIf<Var>() && left.getIf<Term>())
      checkSought(*right.getIf<Var>(), *left.getIf<Term>(), spanOf(tree->term(0)));
  }

  /// For a constant that a position is compared with. Only in the input graph is it known what a
  /// position can hold.
  void checkSought(const Var& position, const Term& sought, Span span) {
    const bool isStated = sides_[position.ends_with('2') ? 1 : 0] == Scope::kInputGraph;
    const bool isPredicate = position.starts_with('p');
    if (!sought.text().starts_with('"')) {
      if (!mayBeMade(sought))
        mentions_.push_back(
            {isStated && isPredicate ? Mention::Role::Predicate : Mention::Role::Node, sought,
             span});
      return;
    }
    const std::string_view written = reporter_.text(span);
    const bool isQuotedName = written.starts_with('\'') && written.ends_with('\'');
    const bool isSlip = isStated ? !position.starts_with('o') : isPredicate && isQuotedName;
    if (!isSlip || mayBeMade(sought)) return;
    reporter_.warn(span,
                   fmt::format("{} is a literal, and so never equals a {} of the data",
                               reporter_.quote(span), isPredicate ? "predicate" : "subject"),
                   "write a name without quotes, as in `knows` or `:knows`");
  }

  /// Whether the program may have put the term into a triple itself.
  bool mayBeMade(const Term& term) const {
    const auto selects = [&](const Rule& rule) {
      return std::ranges::count(rule.triple, ir::constant(term)) > 0;
    };
    const auto makes = [&](const Definition& each) {
      const auto* select = std::get_if<Select>(&each.form);
      const auto* closure = std::get_if<Closure>(&each.form);
      return (select && selects(select->rule)) || (closure && selects(closure->rule)) ||
             std::holds_alternative<RdfMapping>(each.form);
    };
    return std::ranges::count(selected_, ir::constant(term)) > 0 ||
           std::ranges::any_of(program_.definitions, makes);
  }

  Expr term(Parser::TermContext* tree, Place place) const {
    if (tree->constant()) return ir::constant(constant(tree->constant()));
    if (!tree->Position()) return ir::constant(Term::boolean(tree->TRUE() != nullptr));
    const Span span = spanOf(tree);
    if (asciiLower(reporter_.text(span)).starts_with('r')) {
      reporter_.fail(
          span, fmt::format("{} is a word and not a term", reporter_.quote(span)),
          fmt::format("it can stand after WITH; for the IRI, write `:{}`", reporter_.text(span)));
    }
    return ir::column(position(span, place));
  }

  /// A name in single quotes is that name, as in the queries of the language's first engine.
  Term constant(Parser::ConstantContext* tree) const {
    const Span span = spanOf(tree);
    if (tree->getStart() == tree->getStop() && reporter_.text(span).front() == '\'') {
      const Span content{span.offset + 1, span.length - 2};
      const Lexemes inside = scan<TrialLexer>(reporter_.text(content));
      const bool isName =
          inside.typeAt(0) == Parser::Iri || inside.typeAt(0) == Parser::PrefixedName;
      if (isName && inside.front().span.length == content.length) return terms_.name(content);
    }
    return terms_.constant(tree);
  }

  Word word(Parser::WordContext* tree, Place place) const {
    Word items;
    for (auto* token : tree->Position()) items.push_back(position(spanOf(token), place));
    return items;
  }

  Var position(Span span, Place place) const {
    Var name = asciiLower(reporter_.text(span));
    const char letter = name.front();
    const auto refuse = [&](std::string_view statement, std::string help) {
      reporter_.fail(span, fmt::format("{} has no position {}", statement, reporter_.quote(span)),
                     std::move(help));
    };
    if (place == Place::Selection && name.ends_with('2')) {
      refuse("a selection", "it reads one relation; for a second, write `FROM A JOIN B`");
    }
    const bool hasTwoSides = place == Place::Join || (place == Place::SetOperator && letter == 'r');
    if (hasTwoSides && name.size() == 1) {
      refuse(place == Place::Join ? "a join or closure" : "a set operator",
             fmt::format("write `{0}1` for the left side or `{0}2` for the right", letter));
    }
    return hasTwoSides ? name : Var{letter, '1'};
  }

  Reporter& reporter_;
  const KeptLookUp& keptRelation_;
  TermReader terms_;
  Scope scope_;
  ChainLimit chain_;
  Parser::ProgramContext* tree_;
  Program program_;

  // Of the statement that is being read.
  std::vector<Mention> mentions_;
  std::array<RelationId, 2> sides_{};
  std::vector<Expr> selected_;  ///< What a closure puts into the triples that it reads again.
};

template <class Result>
Result build(Reporter& reporter, Names& names, const Relations* earlier,
             Result (Builder::*result)() &&, std::optional<Span> part = std::nullopt) {
  const auto adjust = [&](Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary) {
    markWords(lexemes, vocabulary, reporter);
  };
  Parsing<Parser> parsing(reporter, scanPart<TrialLexer>(reporter, part), adjust);
  Parser::ProgramContext* tree = parsing.run(&Parser::program, Parser::RuleProgram, wording());
  const Relations none;
  return (Builder(reporter, names, tree, earlier ? *earlier : none).*result)();
}

}  // namespace

Program parse(Reporter& reporter, Names& names, const Relations* earlier,
              std::optional<Span> part) {
  return build(reporter, names, earlier, &Builder::program, part);
}

Program parseUpdate(Reporter& reporter, Names& names, const Relations* earlier) {
  return build(reporter, names, earlier, &Builder::update);
}

Sequel parseSequel(Reporter& reporter, Names& names, const Relations* earlier) {
  return build(reporter, names, earlier, &Builder::sequel);
}

}  // namespace trivium::frontend::trial
