#include "tests/engine/random_plans.h"

#include <algorithm>
#include <random>

#include "ir/build.h"
#include "ir/rename.h"

namespace trivium::test {
namespace {

using namespace ir;

/// The same on every standard library, which the distributions are not.
class Dice {
 public:
  explicit Dice(uint32_t seed) : engine_(seed) {}

  size_t below(size_t limit) { return engine_() % limit; }
  bool oneIn(size_t count) { return below(count) == 0; }
  template <class T>
  T pick(const std::vector<T>& items) {
    return items[below(items.size())];
  }
  std::vector<Var> someOf(std::vector<Var> names) {
    std::erase_if(names, [&](const Var& /*name*/) { return oneIn(3); });
    return names;
  }

  Term iri(const std::string& stem, size_t count) {
    return Term::iri("http://t/" + stem + std::to_string(below(count)));
  }
  Term predicate() { return iri("p", 3); }
  Term graph() { return iri("g", 2); }
  Term node() { return oneIn(10) ? predicate() : iri("n", 6); }
  Term term() {
    return !oneIn(5)  ? node()
           : oneIn(5) ? Term::string("s")
                      : Term::integer(static_cast<int>(below(4)));
  }

 private:
  std::mt19937 engine_;
};

/// The relations that a plan may read.
struct Scope {
  std::vector<Relation> stored;
  /// Members of unbounded fixpoints under way, which only monotone operators may read.
  std::vector<Relation> growing;

  Scope settled() const { return {stored}; }
};

class Generator : Dice {
 public:
  using Dice::Dice;

  Plan plan(int depth, const Scope& scope) {
    if (depth <= 0) return leaf(scope);
    const Plan input = plan(depth - 1 - static_cast<int>(below(2)), scope);
    switch (below(16)) {
      case 0:
        return join({input, edge(name(), name()), edge(name(), name()), edge(name(), name())});
      case 1:
      case 2: return join({input, plan(depth - 1, scope)});
      case 3: return unionOf({input, plan(depth - 1, scope)});
      case 4:
      case 5: return filter(input, condition(input, 2));
      case 6: return extended(input, scope);
      case 7: return project(input, someOf(input.schema().names()));
      case 8: return distinct(project(input, someOf(input.schema().names())));
      case 9:
      case 10: return applied(input, depth, scope);
      case 11:
        if (oneIn(3))
          return aggregated(
              join({edge("a", "b"), edge("b", name()), edge(name(), "d"), leaf(scope.settled())}));
        return oneIn(2) ? aggregated(plan(depth - 1, scope.settled()))
                        : sliced(plan(depth - 1, scope.settled()));
      case 12: return named(input, depth, scope);
      case 13: return oneIn(2) ? paths(scope.settled()) : closed(scope);
      default: return recursive(depth, scope);
    }
  }

  /// A loop around `rest`, which is given the relations that it leaves.
  Plan looped(int depth, const Scope& outer, const std::function<Plan(const Scope&)>& rest) {
    Loop op{.label = "line 1", .maxPasses = 1 + below(4), .pass = unit(), .body = unit()};
    Scope scope = outer;
    for (const size_t count = 1 + below(2); op.carried.size() < count;) {
      const std::vector<Var> columns =
          oneIn(2) ? std::vector<Var>{"a", "b"} : someOf({"a", "b", "c"});
      Member shape{{freshName("carried")}, columns, unit(), unit()};
      while (shape.relation.cells.size() < columns.size())
        shape.relation.cells.push_back({oneIn(4) ? Type::Value : Type::Term, oneIn(4)});
      op.carried.push_back(
          {shape.relation, columns, shaped(oneIn(2) ? edge("a", "b") : plan(1, outer), shape)});
      scope.stored.push_back(shape.relation);
    }
    if (oneIn(2)) op.watched = below(op.carried.size());
    const auto ending = [&](const Scope& inner) {
      Next next{.goesOn = oneIn(3) ? plan(1, inner) : unit()};
      for (const Carried& each : op.carried)
        next.replacements.push_back({each.columns, replaced(each, depth, inner)});
      return Plan(next);
    };
    if (depth > 1 && oneIn(4)) {
      op.pass = looped(depth - 1, scope, ending);
    } else {
      const Plan value = plan(depth, scope);
      const Relation named = relationFor("named", value, value.schema().names());
      Scope inner = scope;
      inner.stored.push_back(named);
      op.pass = Plan(Let{named.name, value.schema().names(), value, ending(inner)});
    }
    op.body = rest(scope);
    return Plan(op);
  }

  Plan looped() {
    return looped(2, {}, [&](const Scope& scope) {
      const Relation& last = scope.stored.back();
      const std::vector<Var> columns = {"a", "b", "c"};
      return read(last, {columns.begin(), columns.begin() + std::ssize(last.cells)});
    });
  }

  /// A fixpoint under one of the uses that have strategies of their own.
  Plan recursion() {
    if (oneIn(3)) return recursive(2, {});
    Plan edges = edge("a", "b");
    if (oneIn(2)) edges = project(join({edge("a", "c"), edge("c", "b")}), {"a", "b"});
    const Plan pairs = closure(edges, "a", "b");
    switch (below(6)) {
      case 0: return instantiate(pairs, {"a", "b"}, {node(), Var("b")});
      case 1: return Plan(Aggregate{pairs, someOf({"a"}), {{"n", Reducer::Count}}});
      case 2: return join({edge("c", "a"), pairs, edge("b", oneIn(2) ? "c" : "d")});
      case 3:
        return extend(join({edge("c", "a"), pairs}), "d",
                      call(Function::Add, {column("a"), constant(Term::integer(1))}));
      // The limit lets all rows pass, since which come first is open.
      case 4: return Plan(Slice{distinct(project(unionOf({pairs, edges}), {"b"})), 0, 1000});
      default:
        return fixpoint(edges, [&](const Plan& soFar) {
          return join({rename(soFar, {{"a", "c"}, {"b", "d"}}), edge("a", "c"),
                       oneIn(2) ? edge("b", "d") : rename(soFar, {{"a", "d"}})});
        });
    }
  }

  /// A chain that mostly closes into a cycle, with further inputs of any kind, under any use.
  Plan joined() {
    const std::vector<Var> names = {"a", "b", "c", "d", "e"};
    const size_t length = 3 + below(3);
    std::vector<Plan> inputs;
    for (size_t i = oneIn(5) ? 1 : 0; i < length; ++i)
      inputs.push_back(link(names[i], names[(i + 1) % length]));
    while (inputs.size() < 7 && oneIn(2))
      inputs.push_back(oneIn(3) ? leaf({}) : link(name(), oneIn(3) ? freshName("e") : name()));
    Plan rows = join(inputs);
    if (oneIn(3)) rows = filter(rows, call(Function::Not, {condition(rows, 0)}));
    switch (below(8)) {
      case 0: return distinct(project(rows, someOf(rows.schema().names())));
      case 1: return leftJoin(edge("a", name()), rows);
      case 2:
        return fixpoint(edge("a", "b"), [&](const Plan& soFar) {
          return join({rename(soFar, {{"b", "c"}}), rows});
        });
      case 3: return aggregated(rows);
      case 4:
      case 5: {
        std::vector<Var> keys = someOf(someOf(someOf({"a", "b", "c"})));
        std::erase_if(keys, [&](const Var& key) { return !rows.schema().has(key); });
        return Plan(Aggregate{rows, keys, {{"n", Reducer::Count}}});
      }
      default: return rows;
    }
  }

 private:
  /// Mostly the shapes of graph algorithms: a step along edges, less what is known, or folded.
  Plan replaced(const Carried& carried, int depth, const Scope& scope) {
    const Member shape{carried.relation, carried.columns, unit(), unit()};
    const Plan old = read(carried.relation, carried.columns);
    Plan rows =
        oneIn(3)
            ? plan(depth, scope)
            : join({rename(old, {{"b", "d"}}), oneIn(2) ? link("d", "b") : plan(depth - 1, scope)});
    if (oneIn(4)) rows = join({rows, edge("b", "e"), edge("e", "f")});
    if (oneIn(3)) {
      const Plan known =
          project(rename(old, {{"a", oneIn(2) ? "b" : "a"}, {"b", "g"}, {"c", "h"}}), {"b"});
      rows = apply(oneIn(3) ? ApplyKind::Semi : ApplyKind::Anti, rows,
                   [&](const Plan& row) { return join({row, known}); });
    }
    rows = shaped(rows, shape);
    if (oneIn(3)) rows = unionOf({old, rows});
    if (carried.columns.size() == 2 && oneIn(3)) {
      const Var input = freshName("each");
      rows =
          Plan(Aggregate{rename(rows, {{carried.columns[1], input}}),
                         {carried.columns[0]},
                         {{carried.columns[1],
                           pick<Reducer>({Reducer::Min, Reducer::Max, Reducer::Count}), input}}});
    }
    return oneIn(4) ? distinct(rows) : rows;
  }

  Plan link(const Var& from, const Var& to) {
    switch (from == to ? 0 : below(24)) {
      case 1: return Plan(Scan{from, oneIn(2) ? Operand(Ignored{}) : Operand("p"), to});
      case 2: return Plan(Scan{from, predicate(), to, oneIn(2) ? Operand(graph()) : Operand("g")});
      case 3: return unionOf({edge(from, to), edge(from, to)});
      case 4: return closure(edge(from, to), from, to);
      case 5: return Plan(Scan{from, to, oneIn(2) ? Operand(Ignored{}) : Operand(from)});
      default: return edge(from, to);
    }
  }

  Var name() { return pick<Var>({"a", "b", "c", "d"}); }
  Var unusedName(const Plan& input) {
    const Var wanted = name();
    return input.schema().has(wanted) ? freshName("e") : wanted;
  }
  Operand operand() { return oneIn(8) ? Operand(term()) : oneIn(12) ? Operand(Ignored{}) : name(); }
  Plan edge(const Var& from, const Var& to) {
    return Plan(oneIn(4) ? Scan{to, predicate(), from} : Scan{from, predicate(), to});
  }

  Plan readOf(const Relation& relation) {
    Read op{relation};
    while (op.operands.size() < relation.cells.size()) op.operands.push_back(operand());
    return Plan(op);
  }

  Plan leaf(const Scope& scope) {
    if (!scope.growing.empty() && oneIn(2)) return readOf(pick(scope.growing));
    if (!scope.stored.empty() && oneIn(2)) return readOf(pick(scope.stored));
    if (oneIn(30)) return Plan(Graphs{name()});
    if (oneIn(10)) {
      Values op{someOf({"a", "b"})};
      for (op.rows.resize(below(4)); auto& row : op.rows) {
        while (row.size() < op.columns.size())
          row.push_back(oneIn(4) ? std::nullopt : std::optional(term()));
      }
      return Plan(op);
    }
    Scan op{operand(), oneIn(6) ? operand() : predicate(), operand()};
    if (oneIn(10)) op.graph = oneIn(2) ? Operand(graph()) : name();
    return Plan(op);
  }

  Expr atom(const Plan& input) {
    return input.schema().size() == 0 || oneIn(4) ? constant(term())
                                                  : column(pick(input.schema().names()));
  }

  Expr value(const Plan& input, int depth) {
    switch (depth == 0 ? 0 : below(8)) {
      case 1:
        return call(pick<Function>({Function::Add, Function::Multiply}),
                    {value(input, depth - 1), integer(2)});
      case 2: return call(Function::Coalesce, {value(input, depth - 1), atom(input)});
      case 3:
        return call(Function::If,
                    {condition(input, depth - 1), atom(input), value(input, depth - 1)});
      case 4: return oneIn(2) ? call(Function::Str, {atom(input)}) : condition(input, depth - 1);
      default: return atom(input);
    }
  }

  Expr condition(const Plan& input, int depth) {
    using enum Function;
    switch (below(depth == 0 ? 4 : 8)) {
      case 0: return call(pick<Function>({Bound, IsIri, IsLiteral}), {atom(input)});
      case 1:
        return call(pick<Function>({Less, TotalLess, Compatible}),
                    {value(input, depth / 2), atom(input)});
      case 2:
      case 3: return call(pick<Function>({SameTerm, Equal}), {atom(input), atom(input)});
      case 4:
      case 5: return call(Not, {condition(input, depth - 1)});
      default:
        return call(pick<Function>({And, Or}),
                    {condition(input, depth - 1), condition(input, depth - 1)});
    }
  }

  /// New terms could keep a fixpoint from ending.
  Plan extended(const Plan& input, const Scope& scope) {
    const Var added = unusedName(input);
    return extend(input, added, value(input, scope.growing.empty() ? 2 : 0));
  }

  Plan applied(const Plan& input, int depth, const Scope& scope) {
    const ApplyKind kind = pick<ApplyKind>({ApplyKind::Semi, ApplyKind::Anti, ApplyKind::Mark,
                                            ApplyKind::Optional, ApplyKind::Optional});
    const Plan other = plan(depth - 1, kind == ApplyKind::Semi ? scope : scope.settled());
    const Var mark = kind == ApplyKind::Mark ? unusedName(input) : "";
    return apply(
        kind, input,
        [&](const Plan& row) {
          const Plan both = join({row, other});
          if (oneIn(6) && row.schema().has("a")) {
            return fixpoint(project(row, {"a"}), [&](const Plan& soFar) {
              return join({rename(soFar, {{"a", "b"}}), edge("b", "a")});
            });
          }
          return oneIn(2) ? both : filter(both, condition(both, 1));
        },
        mark);
  }

  Plan aggregated(const Plan& input) {
    const std::vector<Var> columns = input.schema().names();
    Aggregate op{input, someOf(someOf(columns))};
    for (size_t count = 1 + below(2); op.reductions.size() < count;) {
      Reduction each{op.reductions.empty() ? unusedName(input) : freshName("e"), Reducer::Count};
      if (!columns.empty() && !oneIn(4)) {
        each.reducer = pick<Reducer>({Reducer::Count, Reducer::Sum, Reducer::Min, Reducer::Max});
        each.input = pick(columns);
        if (oneIn(3)) each.distinctOn = {*each.input};
      }
      op.reductions.push_back(each);
    }
    return Plan(op);
  }

  Plan sliced(const Plan& input) {
    Order order{input};
    for (const Var& each : input.schema().names()) order.keys.push_back({each, oneIn(2)});
    const Plan sorted = oneIn(4) ? distinct(Plan(order)) : Plan(order);
    return Plan(Slice{sorted, below(2), oneIn(5) ? std::nullopt : std::optional(below(5)),
                      oneIn(4) ? someOf(input.schema().names()) : std::vector<Var>{}});
  }

  Plan named(const Plan& value, int depth, Scope scope) {
    const std::vector<Var> columns = value.schema().names();
    const Relation relation = relationFor("named", value, columns);
    (scope.growing.empty() ? scope.stored : scope.growing).push_back(relation);
    const Plan first = readOf(relation);
    return Plan(Let{relation.name, columns, value, join({first, plan(depth - 1, scope)})});
  }

  /// A closure in one of its spellings, with either end bound or not.
  Plan closed(const Scope& scope) {
    Plan edges = edge("a", "b");
    if (oneIn(4)) edges = unionOf({edges, edge("a", "b")});
    if (oneIn(4)) edges = project(join({rename(edges, {{"b", "c"}}), edge("c", "b")}), {"a", "b"});
    if (oneIn(6)) edges = Plan(Scan{Var("a"), Var("d"), Var("b")});
    const Plan seed =
        oneIn(4) ? project(join({edges, leaf(scope)}), edges.schema().names()) : edges;
    const size_t spelling = below(3);
    const Plan rows = fixpoint(
        seed,
        [&](const Plan& soFar) {
          return join({rename(spelling == 0 ? edges : soFar, {{"b", "c"}}),
                       rename(spelling == 1 ? edges : soFar, {{"a", "c"}})});
        },
        oneIn(4) ? std::optional(below(3)) : std::nullopt);
    std::vector<Operand> operands;
    while (operands.size() < rows.schema().size())
      operands.push_back(oneIn(4) ? node() : operand());
    return instantiate(rows, rows.schema().names(), operands);
  }

  Plan recursive(int depth, Scope scope) {
    Fixpoint op{.maxRounds = oneIn(4) ? std::optional(below(4)) : std::nullopt, .body = unit()};
    Scope inside = scope;
    for (size_t count = oneIn(3) ? 2 + below(4) : 1; op.members.size() < count;) {
      const std::vector<Var> columns = oneIn(2)   ? std::vector<Var>{"a", "b"}
                                       : oneIn(3) ? someOf({"a", "b", "c", "f", "g", "h"})
                                                  : someOf({"a", "b", "c"});
      const Relation relation{freshName("member"),
                              std::vector(columns.size(), CellType{Type::Term, oneIn(4)})};
      op.members.push_back({relation, columns, unit(), unit()});
      op.members.back().seed =
          shaped(oneIn(4) ? nothing() : plan(depth - 2, scope), op.members.back());
      (op.maxRounds && scope.growing.empty() ? inside.stored : inside.growing).push_back(relation);
    }
    for (Member& member : op.members) {
      std::vector<Plan> branches;
      for (size_t count = 1 + below(2); branches.size() < count;) {
        const Member& source = op.members[below(op.members.size())];
        const Plan soFar = oneIn(3) ? readOf(source.relation)
                                    : rename(read(source.relation, source.columns), {{"b", "d"}});
        Plan other = oneIn(2) ? edge("d", "b") : plan(depth - 2, inside);
        const Relation& second = op.members[below(op.members.size())].relation;
        if (oneIn(4)) other = join({other, readOf(second)});
        // Two negations are monotone.
        if (oneIn(6))
          other = matching(ApplyKind::Anti, other,
                           matching(ApplyKind::Anti, edge("b", "c"), readOf(second)));
        branches.push_back(shaped(oneIn(6) ? other : join({soFar, other}), member));
      }
      member.step = unionOf(branches);
      (scope.growing.empty() ? scope.stored : scope.growing).push_back(member.relation);
    }
    op.body = readOf(op.members.back().relation);
    if (oneIn(3)) op.body = join({op.body, plan(depth - 2, scope)});
    return Plan(op);
  }

  /// With the member's columns, bound where it says so.
  Plan shaped(Plan rows, const Member& member) {
    for (size_t i = 0; i < member.columns.size(); ++i) {
      const Var& each = member.columns[i];
      if (!rows.schema().has(each))
        rows = extend(rows, each, oneIn(2) ? constant(predicate()) : atom(rows));
      if (!member.relation.cells[i].nullable && !rows.schema().binds(each))
        rows = filter(rows, call(Function::Bound, {column(each)}));
    }
    return project(rows, member.columns);
  }

  /// Walks by the cycle rule, or the least path for each pair. Shows something of each as terms.
  Plan paths(const Scope& scope) {
    const bool keyed = oneIn(2);
    const std::vector<Var> columns = {"a", "b", "path"};
    const Relation relation{freshName("paths"), {{}, {}, {Type::Path}}};
    const Plan seed =
        extend(edge("a", "b"), "path", call(Function::MakePath, {column("a"), column("b")}));
    Plan step = join({read(relation, {"a", "c", "before"}), edge("c", "b")});
    if (!keyed) step = filter(step, call(Function::PathCanGrow, {column("before"), column("b")}));
    step = extend(step, "path", call(Function::MakePath, {column("before"), column("b")}));
    Plan rows(Fixpoint{{{relation, columns, seed, project(step, columns), keyed}},
                       oneIn(3) ? std::optional(below(3)) : std::nullopt,
                       read(relation, columns),
                       !keyed && oneIn(2)});
    if (oneIn(2)) rows = join({rows, leaf(scope)});
    if (oneIn(3))
      rows = Plan(
          Aggregate{rename(rows, {{"path", "each"}}), {"b"}, {{"path", Reducer::Min, "each"}}});
    if (oneIn(3)) rows = distinct(project(rows, {"b", "path"}));
    rows = project(rows, oneIn(2) ? columns : std::vector<Var>{"b", "path"});
    if (oneIn(3)) return project(Plan(Unnest{rows, "path", "c", "d"}), someOf({"b", "c", "d"}));
    rows = extend(extend(rows, "c", call(Function::PathLength, {column("path")})), "d",
                  call(Function::PathAt, {column("path"), integer(3)}));
    return project(rows, someOf({"a", "b", "c", "d"}));
  }
};

Data dataOfSize(uint32_t seed, size_t fewestQuads) {
  Dice dice(seed);
  Data data;
  for (const size_t count = fewestQuads + dice.below(20); data.size() < count;) {
    data.insert({dice.node(), dice.predicate(), dice.term(),
                 dice.oneIn(5) ? std::optional(dice.graph()) : std::nullopt});
  }
  return data;
}

Query queryOf(const Plan& plan) {
  Query query{plan};
  for (const Var& name : query.plan.schema().names()) query.outputs.push_back({stemOf(name), name});
  return withCanonicalNames(query, true);
}

}  // namespace

Data randomData(uint32_t seed) { return dataOfSize(seed, 12); }

Data denseRandomData(uint32_t seed) { return dataOfSize(seed, 45); }

Query randomQuery(uint32_t seed) {
  if (seed % 5 == 4) return queryOf(Generator(seed).looped());
  return queryOf(Generator(seed).plan(2 + static_cast<int>(seed % 3), {}));
}

Query randomRecursiveQuery(uint32_t seed) { return queryOf(Generator(seed).recursion()); }

Query randomJoinQuery(uint32_t seed) { return queryOf(Generator(seed).joined()); }

}  // namespace trivium::test
