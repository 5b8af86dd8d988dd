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

  /// A question about a closure that need not list it.
  Plan unlisted() {
    Plan edges = edge("a", "b");
    if (oneIn(3)) edges = unionOf({edges, edge("a", "b")});
    if (oneIn(4)) edges = project(join({rename(edges, {{"b", "m"}}), edge("m", "b")}), {"a", "b"});
    if (oneIn(5)) edges = Plan(Scan{Var("a"), Var("p"), Var("b")});
    const auto path = [&](const Var& from, const Var& to) {
      const Plan longer = rename(closure(edges, "a", "b"), {{"a", from}, {"b", to}});
      if (!oneIn(3)) return oneIn(5) ? rename(edges, {{"a", from}, {"b", to}}) : longer;
      return unionOf({extend(distinct(project(edge(from, "z"), {from})), to, column(from)),
                      filter(longer, negation(sameTerm(column(from), column(to))))});
    };
    Plan rows = path("a", "b");
    const size_t shape = below(8);
    if (shape == 0) rows = filter(rows, sameTerm(column("a"), column("b")));
    if (shape == 1 || shape == 2) rows = join({rows, path("b", "a")});
    if (shape == 3) rows = join({rows, path("b", "e"), path("e", "a")});
    if (shape == 4) rows = matching(ApplyKind::Semi, rows, path("b", "a"));
    if (oneIn(2)) rows = join({rows, oneIn(4) ? leaf({}) : edge("b", "c")});
    if (oneIn(3)) rows = filter(rows, negation(sameTerm(column("a"), column("b"))));
    if (oneIn(6)) rows = filter(rows, condition(rows, 0));
    if (oneIn(3)) rows = oneIn(2) ? leftJoin(edge("a", "d"), rows) : join({edge("a", "d"), rows});
    const Var far = rows.schema().has("c") && !oneIn(3) ? "c" : "b";
    const auto extreme = [&](const Var& output, const Var& input) {
      return Reduction{output, oneIn(2) ? Reducer::Min : Reducer::Max, input};
    };
    switch (below(8)) {
      case 0: return rows;
      case 1: return Plan(Aggregate{rows, someOf({"a"}), {{"n", Reducer::Count}}});
      case 2: return distinct(project(rows, someOf({"a", "b"})));
      case 3: return matching(oneIn(2) ? ApplyKind::Semi : ApplyKind::Anti, edge("h", "a"), rows);
      case 4: return Plan(Aggregate{extend(rows, "v", value(rows, 1)), {"a"}, {extreme("n", "v")}});
      case 5: return Plan(Aggregate{rows, {"b"}, {extreme("n", "a")}});
      case 6: return Plan(Aggregate{rows, {"a"}, {extreme("n", far), extreme("m", "b")}});
      default: return Plan(Aggregate{rows, {"a"}, {extreme("n", far)}});
    }
  }

  /// A member that has one row for each key, and one that sees all that it ever had.
  Plan keptByKey() {
    using enum Keeping::Rule;
    const auto rule = pick<Keeping::Rule>({Min, Min, Max, Any});
    const Type type = rule == Any ? Type::Term : oneIn(2) ? Type::Integer : Type::Value;
    std::vector<Var> columns = oneIn(2) ? std::vector<Var>{"a", "b"} : someOf({"a", "b", "c"});
    const std::vector<Var> key = columns;
    columns.emplace_back("v");
    Member kept{{freshName("kept"), std::vector<CellType>(key.size())}, columns, unit(), unit()};
    kept.relation.cells.push_back({type, type != Type::Integer});
    kept.keyed = Keeping{rule};
    // Values are few, so that the rounds end. Which row Any picks must not show.
    const auto valued = [&](Plan all, const Expr& before) {
      for (const Var& each : key) {
        if (!all.schema().has(each)) all = extend(all, each, constant(predicate()));
      }
      const Expr sum = call(Function::WrappingAdd, {before, integer(static_cast<int>(below(4)))});
      const Expr number = call(Function::BitAnd, {sum, integer(15)});
      const Expr value = rule == Any ? (key.empty() ? constant(predicate()) : column(key.back()))
                         : type == Type::Value && oneIn(2) ? column("b")
                                                           : number;
      return project(extend(all, "v", value), columns);
    };
    const auto earlier = [&](const Var& from, const Var& to, const Var& value) {
      std::map<Var, Var> names = {{"a", from}, {"b", to}, {"c", freshName("c")}, {"v", value}};
      if (oneIn(6)) std::swap(names["a"], names["b"]);
      Read read{kept.relation};
      for (const Var& each : columns) read.operands.emplace_back(names[each]);
      return Plan(read);
    };
    const Expr before = type == Type::Integer ? column("u") : integer(static_cast<int>(below(9)));
    kept.seed = unionOf({valued(edge("a", "b"), integer(7)), valued(edge("a", "b"), integer(3))});
    std::vector<Plan> rules;
    for (const size_t count = 1 + below(2); rules.size() < count;) {
      Plan rows = join({earlier("a", "d", "u"), edge("d", "b")});
      if (oneIn(3)) rows = join({rows, earlier(oneIn(2) ? "d" : "e", "b", oneIn(3) ? "u" : "w")});
      rules.push_back(valued(rows, before));
    }
    kept.step = unionOf(rules);
    Fixpoint op{{kept}, oneIn(5) ? std::optional(below(3)) : std::nullopt, readOf(kept.relation)};
    if (oneIn(3)) {
      Member ever{{freshName("ever"), std::vector<CellType>(columns.size(), {Type::Term, true})},
                  columns,
                  Plan(Values{columns}),
                  read(kept.relation, columns)};
      op.body = unionOf({op.body, readOf(ever.relation)});
      op.members.push_back(std::move(ever));
    }
    const Plan rows(op);
    if (oneIn(3)) return join({edge(name(), name()), rows});
    if (oneIn(3)) return filter(rows, condition(rows, 0));
    return oneIn(2) ? rows : distinct(project(rows, someOf(rows.schema().names())));
  }

  /// Tuples that are joined, made distinct, nested in a recursion, and taken apart again.
  Plan tupled() {
    const auto tuple = [&](std::vector<Expr> fields) {
      return call(Function::Intern, {call(Function::MakeTuple, std::move(fields))});
    };
    const auto field = [&](const Var& name, int64_t position) {
      return call(Function::TupleField, {column(name), integer(position)});
    };
    const auto packed = [&](const Plan& rows) {
      const Plan all = extend(rows, "t", tuple({atom(rows), atom(rows)}));
      return project(filter(all, call(Function::Bound, {column("t")})), {"t"});
    };
    Plan rows = packed(plan(1, {}));
    if (oneIn(2)) rows = oneIn(2) ? join({rows, packed(edge("a", "b"))}) : distinct(rows);
    if (oneIn(2)) {
      const auto longer = [&](const Plan& soFar) {
        const Plan last = extend(rename(soFar, {{"t", "before"}}), "a",
                                 call(Function::Intern, {field("before", 0)}));
        return extend(join({last, edge("a", "b")}), "t", tuple({column("b"), column("before")}));
      };
      rows = fixpoint(rows, longer, below(3));
    }
    rows = extend(extend(rows, "a", field("t", 0)), "inner", field("t", 1));
    // The label of a tuple must not show.
    rows = extend(rows, "any", field("inner", static_cast<int>(below(3))));
    return project(extend(rows, "b", call(Function::Coalesce, {field("any", 0), column("any")})),
                   {"a", "b"});
  }

  /// Rules over one relation of triples or several of pairs, of which a question needs only some.
  Plan demanded() {
    const bool ofTriples = oneIn(3);
    const std::vector<Var> columns =
        ofTriples ? std::vector<Var>{"a", "p", "b"} : std::vector<Var>{"a", "b"};
    Fixpoint op{.body = unit()};
    for (const size_t count = ofTriples ? 1 : 1 + below(3); op.members.size() < count;)
      op.members.push_back({{freshName("member"), std::vector<CellType>(columns.size())},
                            columns,
                            ofTriples ? Plan(Scan{Var("a"), Var("p"), Var("b")}) : edge("a", "b"),
                            unit()});
    const auto atom = [&](const Operand& from, const Operand& to) {
      Read read{op.members[below(op.members.size())].relation, {from, to}};
      if (oneIn(5)) std::swap(read.operands.front(), read.operands.back());
      if (ofTriples)
        read.operands.insert(read.operands.begin() + 1, oneIn(2) ? Operand("p") : predicate());
      return Plan(read);
    };
    const auto either = [&](const Var& from, const Var& to) {
      return oneIn(2) ? atom(from, to) : edge(from, to);
    };
    for (Member& member : op.members) {
      std::vector<Plan> rules;
      for (const size_t count = 1 + below(2); rules.size() < count;) {
        Plan rule = oneIn(3)   ? join({edge("a", "c"), atom("c", "d"), either("d", "b")})
                    : oneIn(2) ? join({atom("a", "c"), either("c", "b")})
                               : join({either("a", "c"), atom("c", "b")});
        if (oneIn(8)) rule = matching(ApplyKind::Semi, rule, atom("c", "e"));
        if (oneIn(8)) rule = matching(ApplyKind::Anti, rule, edge("c", "e"));
        rules.push_back(shaped(rule, member));
      }
      member.step = unionOf(rules);
    }
    const Plan starts =
        oneIn(2) ? valuesOf("a", {node(), node()}) : Plan(Scan{node(), predicate(), Var("a")});
    const Plan rows = oneIn(6) ? closure(atom("a", "b"), "a", "b") : atom("a", "b");
    switch (below(7)) {
      case 0: op.body = atom(node(), oneIn(4) ? Operand(node()) : "b"); break;
      case 1: op.body = join({atom(node(), "a"), rows}); break;
      case 2: op.body = leftJoin(starts, rows); break;
      case 3: op.body = matching(ApplyKind::Anti, join({starts, edge("a", "b")}), rows); break;
      case 4:
        op.body = join({starts, Plan(Aggregate{rows, {"a"}, {{"n", Reducer::Count}}})});
        break;
      case 5: op.body = join({starts, rows, link("b", "c"), atom("c", "d")}); break;
      default: op.body = join({starts, rows});
    }
    return Plan(op);
  }

  /// Rules as in Datalog: wide relations, constants, cycles, negation, and bodies that
  /// start alike.
  Plan ruled() {
    const bool ofTriples = oneIn(3);
    const std::vector<Var> all = {"w", "x", "y", "z"};
    Fixpoint op{.body = unit()};
    for (const size_t count = ofTriples ? 1 : 1 + below(3); op.members.size() < count;) {
      std::vector<Var> columns = all;
      columns.resize(ofTriples ? 3 : !op.members.empty() && oneIn(5) ? 0 : 1 + below(4));
      const Plan seed =
          ofTriples ? Plan(Scan{Var("w"), Var("x"), Var("y")})
                    : join({edge("w", "x"), edge(oneIn(2) ? "w" : "x", "y"), edge("y", "z")});
      op.members.push_back({{freshName("member"), std::vector<CellType>(columns.size())},
                            columns,
                            project(seed, columns),
                            nothing(project(seed, columns).schema())});
    }
    const auto variable = [&] { return pick<Var>({"a", "b", "c", "d"}); };
    const auto atom = [&] {
      Read read{pick(op.members).relation};
      while (read.operands.size() < read.relation.cells.size())
        read.operands.push_back(oneIn(14) ? Operand(node()) : Operand(variable()));
      if (ofTriples && !oneIn(4)) read.operands[1] = predicate();
      if (!read.operands.empty()) read.operands.front() = variable();
      return Plan(read);
    };
    for (size_t rules = 2 + below(2); rules > 0; --rules) {
      std::vector<Plan> atoms = {atom()};
      for (const size_t count = 2 + below(3); atoms.size() < count;)
        atoms.push_back(oneIn(2) ? atom() : edge(variable(), variable()));
      if (join(atoms).schema().size() == 0) atoms.push_back(edge("a", "b"));
      Plan body = join(atoms);
      const std::vector<Var> bound = body.schema().names();
      if (oneIn(5)) body = matching(ApplyKind::Anti, body, edge(pick(bound), pick(bound)));
      for (size_t heads = oneIn(2) ? 2 + below(2) : 1; heads > 0; --heads) {
        Plan own = body;
        if (oneIn(3)) own = join({own, oneIn(3) ? atom() : edge(pick(bound), "e")});
        if (oneIn(5))
          own = filter(own, negation(sameTerm(column(pick(bound)), column(pick(bound)))));
        const std::vector<Var> known = own.schema().names();
        Member& member = op.members[below(op.members.size())];
        std::vector<std::pair<Var, Expr>> cells;
        cells.reserve(member.columns.size());
        for (const Var& name : member.columns) cells.emplace_back(name, column(pick(known)));
        if (ofTriples && !oneIn(4)) cells[1].second = constant(predicate());
        member.step = unionOf({member.step, select(own, cells)});
      }
    }
    op.body = oneIn(2) ? read(op.members.front().relation, op.members.front().columns)
                       : join({edge("a", "b"), atom()});
    return Plan(op);
  }

  /// A query that is slow if it runs as it is written.
  Plan roundabout() {
    const Plan first = oneIn(3) ? leftJoin(edge("a", "c"), edge("c", "b")) : edge("a", "b");
    switch (below(9)) {
      case 4:
      case 5:
      case 6:
        return compared(first, oneIn(3) ? join({edge("a", "e"), edge("e", "f")}) : edge("e", "f"));
      case 0: {
        const Plan rows = oneIn(3) ? join({first, link("b", "d")}) : first;
        return filter(rows, oneIn(2) ? isListed(rows) : negation(isListed(rows)));
      }
      case 1: return equated(first, oneIn(2) ? edge("e", "f") : unionOf({edge("e", "f"), unit()}));
      case 2:
        return join({first, oneIn(2) ? aggregated(join({link("b", "d"), edge("d", "e")}))
                                     : unionOf({link("b", "d"), edge("a", "d")})});
      case 3:
        return matching(oneIn(2) ? ApplyKind::Semi : ApplyKind::Anti,
                        closure(edge("a", "b"), "a", "b"), edge(oneIn(3) ? "b" : "a", "e"));
      default: return sequence();
    }
  }

 private:
  Expr isListed(const Plan& rows) {
    const Expr tested = value(rows, 1);
    const size_t sort = below(3);
    std::vector<Expr> tests;
    for (const size_t count = oneIn(3) ? 2 + below(3) : 60; tests.size() < count;) {
      const Term item = sort == 0 || (sort == 1 && oneIn(2))
                            ? iri("n", count * 3)
                            : Term::integer(static_cast<int>(below(count * 3)));
      tests.push_back(
          call(sort == 1 ? Function::SameTerm : Function::Equal, {tested, constant(item)}));
    }
    return call(Function::Or, tests);
  }

  Plan equated(const Plan& left, const Plan& right) {
    using enum Function;
    const Expr equal =
        call(pick<Function>({Equal, TotalEqual, SameTerm}), {value(left, 1), value(right, 1)});
    const auto pairs = [&](const Plan& rows) { return filter(join({rows, right}), equal); };
    if (oneIn(2)) return pairs(left);
    return apply(pick<ApplyKind>({ApplyKind::Semi, ApplyKind::Anti, ApplyKind::Optional}), left,
                 pairs);
  }

  /// Joins by an inequality, a band or a disjunction.
  Plan compared(const Plan& left, const Plan& right) {
    using enum Function;
    const auto less = [&](const Expr& one, const Expr& other) {
      return call(pick<Function>({Less, LessOrEqual, TotalLess, TotalLessOrEqual}), {one, other});
    };
    const auto cell = [&](const Plan& rows, const Var& usual) {
      return oneIn(4) ? value(rows, 1) : oneIn(3) ? call(Str, {column(usual)}) : column(usual);
    };
    const Expr one = cell(left, "b");
    const Expr other = cell(right, "f");
    const Expr wider = call(Add, {one, constant(Term::integer(2))});
    const Expr test = pick<Expr>(
        {less(one, other), less(other, one), allOf({less(one, other), less(other, wider)}),
         allOf({less(other, wider), less(one, call(Add, {other, integer(1)}))}),
         anyOf({call(Equal, {one, other}), sameTerm(column("a"), column("e"))}),
         anyOf({less(one, other), call(Equal, {other, one}), condition(left, 0)})});
    const auto pairs = [&](const Plan& rows) { return filter(join({rows, right}), test); };
    if (oneIn(2)) return pairs(left);
    return apply(pick<ApplyKind>({ApplyKind::Semi, ApplyKind::Anti, ApplyKind::Optional}), left,
                 pairs);
  }

  /// A chain of steps, most of whose columns nothing reads.
  Plan sequence() {
    const std::vector<Var> names = {"a", "b", "c", "d", "e", "f"};
    const size_t length = 2 + below(4);
    std::vector<Plan> steps;
    steps.reserve(length + 1);
    for (size_t i = 0; i < length; ++i) steps.push_back(link(names[i], names[i + 1]));
    if (oneIn(3)) steps.push_back(edge(names[below(length)], "g"));
    const Plan rows = join(steps);
    switch (below(5)) {
      case 0: return matching(oneIn(2) ? ApplyKind::Semi : ApplyKind::Anti, edge("h", "a"), rows);
      case 1: return Plan(Aggregate{rows, someOf({"a"}), {{"n", Reducer::Min, names[length]}}});
      case 2: return Plan(Slice{project(rows, {}), 0, 1});
      case 3: return closure(project(rows, {"a", names[length]}), "a", names[length]);
      default: return distinct(project(rows, someOf({"a", names[length]})));
    }
  }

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
    Plan rows(Fixpoint{{{relation, columns, seed, project(step, columns),
                         keyed ? std::optional(Keeping{}) : std::nullopt}},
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

Query randomRoundaboutQuery(uint32_t seed) { return queryOf(Generator(seed).roundabout()); }

Query randomUnlistedQuery(uint32_t seed) { return queryOf(Generator(seed).unlisted()); }

Query randomDemandedQuery(uint32_t seed) { return queryOf(Generator(seed).demanded()); }

Query randomRuleQuery(uint32_t seed) { return queryOf(Generator(seed).ruled()); }

Query randomKeyedQuery(uint32_t seed) { return queryOf(Generator(seed).keptByKey()); }

Query randomTupleQuery(uint32_t seed) { return queryOf(Generator(seed).tupled()); }

Query randomJoinQuery(uint32_t seed) { return queryOf(Generator(seed).joined()); }

}  // namespace trivium::test
