#include "driver/explain/places.h"

#include <algorithm>

#include "support/overloaded.h"

namespace trivium::explain {

using frontend::PatternPlace;

namespace {

/// Relations read each other in circles, so the way back from one has to end somewhere.
constexpr size_t kLongestWayBack = 24;

/// As in a PatternPlace.
std::string wordFor(const ir::Expr& expr) {
  if (const auto* term = expr.getIf<Term>()) return term->text();
  return expr.getIf<ir::Var>() ? ir::stemOf(*expr.getIf<ir::Var>()) : "";
}

void addWordsOf(const ir::Expr& expr, std::set<std::string>& words) {
  if (const auto* applied = expr.getIf<ir::Call>()) {
    for (const ir::Expr& argument : applied->arguments) addWordsOf(argument, words);
  } else {
    words.insert(wordFor(expr));
  }
}

std::vector<std::string> wordsFor(const std::vector<ir::Expr>& keys,
                                  const std::vector<plan::Register>& outputs) {
  std::vector<std::string> words;
  std::ranges::transform(keys, std::back_inserter(words), wordFor);
  std::ranges::transform(outputs, std::back_inserter(words), ir::stemOf);
  return words;
}

bool followsPaths(const plan::Operator& op) {
  return std::holds_alternative<plan::Search>(op) || std::holds_alternative<plan::Batch>(op) ||
         std::holds_alternative<plan::Meet>(op) || std::holds_alternative<plan::Walk>(op);
}

}  // namespace

struct Places::Clues {
  PatternPlace::Kind kind;
  std::optional<Term> predicate;
  std::string subject, object;
  std::set<std::string> words;
  /// The names under which the rows are read later. They only break ties.
  std::set<std::string> laterNames;

  /// `cells` are in the `order` of the triples.
  static Clues ofTriples(const resource::Triples& triples, const std::vector<std::string>& cells) {
    Clues clues{PatternPlace::Kind::Triple, triples.selection.predicate};
    for (size_t i = 0; i < std::min(cells.size(), triples.order.size()); ++i) {
      if (triples.order[i] == Position::Subject) clues.subject = cells[i];
      if (triples.order[i] == Position::Object) clues.object = cells[i];
      if (triples.order[i] == Position::Predicate) clues.words.insert(cells[i]);
    }
    return clues;
  }

  /// Zero if the pattern cannot be the one.
  size_t scoreOf(const PatternPlace& pattern) const {
    using enum PatternPlace::Kind;
    const auto shared = static_cast<size_t>(std::ranges::count_if(
        words, [&](const std::string& word) { return pattern.words.contains(word); }));
    if (kind == Values || kind == Expression || pattern.kind == Values ||
        pattern.kind == Expression)
      return kind == pattern.kind ? shared : 0;
    if (predicate ? !pattern.predicates.contains(*predicate) : !pattern.predicates.empty())
      return 0;
    const auto isAt = [](const std::string& word, const std::string& end) -> size_t {
      return !word.empty() && word == end;
    };
    size_t ends = isAt(subject, pattern.subject) + isAt(object, pattern.object);
    // A step of a path may point either way, and a search has one name for all of its nodes.
    if (pattern.kind == Path)
      ends = std::max(ends, isAt(subject, pattern.object) + isAt(object, pattern.subject));
    const size_t fit = 1 + shared + ends + (kind == Path && pattern.kind == Path ? 3 : 0);
    return 3 * fit + laterNames.count(pattern.subject) + laterNames.count(pattern.object);
  }
};

Places::Places(const frontend::Lowered& query, const plan::Program& program)
    : source_(query.source), program_(program), patterns_(query.patterns) {
  // The languages that have no patterns still know where they name a predicate.
  for (const auto& [role, term, span] : query.mentions) {
    if (query.patterns.empty() && role == frontend::Mention::Role::Predicate && span.length > 0)
      patterns_.push_back({PatternPlace::Kind::Triple, span, {*term}});
  }
  for (const plan::Pipeline& pipeline : program.pipelines)
    survey(pipeline.chain, {.sink = targetOf(pipeline)});
}

void Places::survey(const plan::Chain& chain, Setting setting) {
  for (const plan::Operator& op : chain) {
    settings_[&op] = setting;
    if (const auto* append = std::get_if<plan::Append>(&op)) writers_[append->target] = &op;
    if (const auto* fold = std::get_if<plan::Fold>(&op)) writers_[fold->groups] = &op;
    if (const auto* weigh = std::get_if<plan::Weigh>(&op)) writers_[weigh->weights] = &op;
    if (const auto* lookup = std::get_if<plan::Lookup>(&op)) {
      const auto* index = std::get_if<resource::Index>(&program_.resources[lookup->source].kind);
      for (std::string& name : wordsFor(lookup->keys, lookup->outputs))
        readAs_[index ? index->table : lookup->source].insert(std::move(name));
    }
    for (const plan::Chain* nested : chainsOf(op))
      survey(*nested, {setting.loop, setting.isInSearch || followsPaths(op), setting.sink});
    if (isLoop(op)) setting.loop = &op;
  }
}

std::optional<Places::Clues> Places::cluesTo(const plan::Operator& op, size_t depth) const {
  using Found = std::optional<Clues>;
  if (++depth > kLongestWayBack) return std::nullopt;
  const auto ofExpression = [](const ir::Expr& expr, std::set<std::string> words) -> Found {
    addWordsOf(expr, words);
    return Clues{.kind = PatternPlace::Kind::Expression, .words = std::move(words)};
  };
  const auto ofNested = [&](const auto& /*other*/) -> Found {
    const std::vector<const plan::Chain*> chains = chainsOf(op);
    // No one arm stands for a union.
    if (chains.empty() || std::holds_alternative<plan::Branch>(op)) return std::nullopt;
    const auto loop = std::ranges::find_if(*chains.back(), plan::isLoop);
    return loop == chains.back()->end() ? std::nullopt : cluesTo(*loop, depth);
  };
  Found clues = std::visit(
      Overloaded{[&](const plan::Lookup& lookup) { return cluesTo(lookup, depth); },
                 [&](const plan::Measure& measure) { return cluesTo(measure.rows, depth); },
                 [&](const plan::Merge& merge) {
                   plan::Lookup first = merge.sides.front().terms;
                   first.outputs = {merge.output};
                   return cluesTo(first, depth);
                 },
                 [&](const plan::Invoke& invoke) -> Found {
                   const auto* gathered =
                       std::get_if<resource::Gathered>(&program_.resources[invoke.source].kind);
                   if (!gathered) return std::nullopt;
                   return Clues::ofTriples(
                       gathered->triples,
                       wordsFor(gathered->isByKey ? invoke.arguments : std::vector<ir::Expr>(),
                                invoke.outputs));
                 },
                 [&](const plan::Test& test) { return ofExpression(test.condition, {}); },
                 [&](const plan::Compute& compute) {
                   return ofExpression(compute.value, {ir::stemOf(compute.output)});
                 },
                 ofNested},
      op);
  const auto [loop, isInSearch, sink] = settings_.at(&op);
  if (clues && clues->laterNames.empty() && readAs_.contains(sink))
    clues->laterNames = readAs_.at(sink);
  if (clues && isInSearch && clues->kind == PatternPlace::Kind::Triple)
    clues->kind = PatternPlace::Kind::Path;
  if (!bestFor(clues).empty()) return clues;
  return loop && !isLoop(op) ? cluesTo(*loop, depth) : std::nullopt;
}

std::optional<Places::Clues> Places::cluesTo(const plan::Lookup& op, size_t depth) const {
  const std::vector<std::string> cells = wordsFor(op.keys, op.outputs);
  const auto& kind = program_.resources[op.source].kind;
  if (const auto* triples = std::get_if<resource::Triples>(&kind))
    return Clues::ofTriples(*triples, cells);
  std::optional<Clues> clues = cluesToRowsOf(op.source, depth);
  if (clues && clues->kind == PatternPlace::Kind::Values)
    clues->words = {cells.begin(), cells.end()};
  return clues;
}

std::optional<Places::Clues> Places::cluesToRowsOf(ResourceId filled, size_t depth) const {
  using Found = std::optional<Clues>;
  return std::visit(
      Overloaded{
          [](const resource::Triples& triples) -> Found { return Clues::ofTriples(triples, {}); },
          [](const resource::Stretches& all) -> Found {
            return Clues::ofTriples({all.selection}, {});
          },
          [](const resource::Sizes& all) -> Found { return Clues::ofTriples({all.selection}, {}); },
          [](const resource::Constants&) -> Found { return Clues{PatternPlace::Kind::Values}; },
          [&](const resource::Index& index) { return cluesToRowsOf(index.table, depth); },
          [&](const resource::Delta& delta) { return cluesToRowsOf(delta.growing, depth); },
          [&](const resource::Regrouped& copy) { return cluesToRowsOf(copy.growing, depth); },
          [&](const auto& /*written*/) -> Found {
            const auto writer = writers_.find(filled);
            if (writer == writers_.end()) return std::nullopt;
            // The innermost loop of a rule may read the rule's own relation.
            for (const plan::Operator* op = writer->second; op; op = settings_.at(op).loop) {
              const auto* lookup = std::get_if<plan::Lookup>(op);
              const bool readsItself = lookup && &originalOf(program_.resources, lookup->source) ==
                                                     &program_.resources[filled];
              const bool isSink = chainsOf(*op).empty() && !isLoop(*op);
              if (!readsItself && !isSink) return cluesTo(*op, depth);
            }
            return std::nullopt;
          }},
      program_.resources[filled].kind);
}

std::vector<Span> Places::bestFor(const std::optional<Clues>& clues) const {
  std::vector<Span> best;
  if (!clues) return best;
  size_t highest = 1;
  for (const PatternPlace& pattern : patterns_) {
    const size_t score = clues->scoreOf(pattern);
    if (score > highest) best.clear();
    if (score >= highest) best.push_back(pattern.span);
    highest = std::max(highest, score);
  }
  return best;
}

std::vector<Span> Places::of(const plan::Operator& op) const {
  const auto candidatesFor = [&](const plan::Operator& each) { return bestFor(cluesTo(each, 0)); };
  std::vector<Span> own = candidatesFor(op);
  if (own.size() < 2) return own;
  // Loops within each other that look the same can trade places, so each takes the next pattern.
  size_t twins = 0;
  for (const plan::Operator* loop = settings_.at(&op).loop; loop; loop = settings_.at(loop).loop)
    twins +=
        std::ranges::equal(own, candidatesFor(*loop), {}, &Span::offset, &Span::offset) ? 1 : 0;
  if (twins > 0 && !isLoop(op)) --twins;  // It has the place of its loop.
  if (twins > 0 && twins < own.size()) return {own[twins]};
  return own;
}

std::vector<Span> Places::of(ResourceId filled) const { return bestFor(cluesToRowsOf(filled, 0)); }

Location Places::locate(Span span) const {
  return trivium::locate(source_.name.empty() ? "<query>" : source_.name, source_.text, span);
}

}  // namespace trivium::explain
