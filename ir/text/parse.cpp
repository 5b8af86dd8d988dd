#include "ir/text/parse.h"

#include <fmt/core.h>

#include <map>
#include <span>

#include "ir/build.h"
#include "ir/program/program.h"
#include "ir/text/call_text.h"
#include "ir/text/tokens.h"
#include "ir/verify.h"
#include "trivium/error.h"

namespace trivium::ir {
namespace {

constexpr size_t kDeepestNesting = 1000;

/// A line, and the lines indented below it.
struct Item {
  Tokens words;
  size_t indent;
  std::vector<Item> children;

  /// `what` says which children it needs.
  void expectChildren(size_t count, std::string_view what) const {
    if (children.size() != count)
      words.failLine(fmt::format("expected {} indented below this line", what));
  }
};

std::vector<Item> outlineOf(const Source& source) {
  std::vector<Item> top;
  const std::string_view text = source.text;
  for (size_t start = text.starts_with("\xEF\xBB\xBF") ? 3 : 0; start < text.size();) {
    const size_t end = std::min(text.find_first_of("\r\n", start), text.size());
    const size_t first = std::min(text.find_first_not_of(" \t", start), end);
    if (first < end && text[first] != '#') {
      const Tokens words(source, {first, end - first});
      std::vector<Item>* siblings = &top;
      for (size_t depth = 0; !siblings->empty() && siblings->back().indent < first - start;
           ++depth) {
        if (depth == kDeepestNesting)
          words.failLine(fmt::format("operators nest more than {} deep", kDeepestNesting));
        siblings = &siblings->back().children;
      }
      siblings->push_back({words, first - start});
    }
    start = end + 1;
  }
  return top;
}

Expr parseExpr(Tokens& words, size_t depth = 0) {
  if (words.atColumn()) return column(words.column());
  if (words.atTerm()) return constant(words.term());
  if (!words.skip("(")) return integer(words.number<int64_t>("an expression"));
  if (depth == kDeepestNesting)
    words.failHere(fmt::format("calls nest more than {} deep", kDeepestNesting));
  const std::string name = words.name("a function");
  const std::optional<Function> function = functionNamed(name);
  if (!function) words.failHere(fmt::format("there is no function `{}`", name));
  std::vector<Expr> arguments;
  while (!words.skip(")")) arguments.push_back(parseExpr(words, depth + 1));
  const Signature& signature = signatureOf(*function);
  if (arguments.size() < signature.minArguments || arguments.size() > signature.maxArguments) {
    words.failHere(fmt::format("`{}` cannot take {} arguments", name, arguments.size()));
  }
  return call(*function, std::move(arguments));
}

Operand parseOperand(Tokens& words) {
  if (words.skip("_")) return Ignored{};
  if (!words.atColumn() && !words.atTerm()) words.failExpecting("a column, a term or `_`");
  return words.atColumn() ? Operand(words.column()) : words.term();
}

Reduction parseReduction(Tokens& words) {
  Reduction reduction{.output = words.column()};
  words.expect("=");
  const std::optional<Reducer> reducer = reducerNamed(words.name("a reducer"));
  if (!reducer) words.failHere("there is no such reducer");
  reduction.reducer = *reducer;
  if (words.atColumn()) reduction.input = words.column();
  if (words.skip("distinct")) reduction.distinctOn = words.columns();
  if (words.skip("separator")) reduction.separator = words.string();
  words.expect(")");
  return reduction;
}

CellType parseCellType(Tokens& words) {
  if (words.skip("term?")) return {Type::Term, true};
  if (words.skip("value?")) return {Type::Value, true};
  for (const Type type : {Type::Term, Type::Integer, Type::Value, Type::Path}) {
    if (words.skip(nameOf(type))) return {type, false};
  }
  words.failExpecting("`term`, `term?`, `integer`, `value`, `value?` or `path`");
}

std::pair<Relation, std::vector<Var>> parseRelation(Tokens& words) {
  Relation relation{words.name("a name for the relation")};
  std::vector<Var> columns;
  while (words.atColumn()) {
    columns.push_back(words.column());
    relation.cells.push_back(words.skip(":") ? parseCellType(words) : CellType{});
  }
  return {relation, columns};
}

class Parser {
 public:
  explicit Parser(const std::vector<Relation>& finished) {
    for (const Relation& each : finished) relations_.emplace(each.name, each);
  }

  Plan plan(Item& item) {
    Plan parsed(node(item.words.name("an operator"), item));
    item.words.expectEnd();
    if (const auto fault = faultOfOperator(parsed)) item.words.failLine(*fault);
    return parsed;
  }

 private:
  Node node(const std::string& keyword, Item& item) {
    Tokens& words = item.words;
    if (keyword == "scan" || keyword == "graphs" || keyword == "read")
      item.expectChildren(0, "nothing");
    if (keyword == "scan") {
      return Scan{parseOperand(words), parseOperand(words), parseOperand(words),
                  words.skip("in") ? std::optional(parseOperand(words)) : std::nullopt};
    }
    if (keyword == "graphs") return Graphs{words.column()};
    if (keyword == "read") return read(words);
    if (keyword == "values") return values(item);
    if (keyword == "join") return Join{inputs(item)};
    if (keyword == "union") return Union{inputs(item)};
    if (keyword == "filter") return Filter{input(item), parseExpr(words)};
    if (keyword == "extend")
      return Extend{input(item), words.column(), (words.expect("="), parseExpr(words))};
    if (keyword == "project") return Project{input(item), words.columns()};
    if (keyword == "distinct") return Distinct{input(item)};
    if (keyword == "unnest")
      return Unnest{input(item), words.column(), (words.expect("into"), words.column()),
                    words.column()};
    if (keyword == "call") return external(item);
    if (keyword == "apply") return apply(item);
    if (keyword == "aggregate") return aggregate(item);
    if (keyword == "order") return order(item);
    if (keyword == "slice") return slice(item);
    if (keyword == "let") return let(item);
    if (keyword == "fixpoint") return fixpoint(item);
    if (keyword == "loop") return loop(item);
    if (keyword == "next") return next(item);
    words.failHere(fmt::format("there is no operator `{}`", keyword));
  }

  Plan input(Item& item) {
    item.expectChildren(1, "one input");
    return plan(item.children.front());
  }

  std::vector<Plan> inputs(Item& item) {
    std::vector<Plan> plans;
    plans.reserve(item.children.size());
    for (Item& child : item.children) plans.push_back(plan(child));
    return plans;
  }

  /// Parses `item` where `name` stands for `columns` of `value`.
  Plan within(const RelationName& name, const Plan& value, const std::vector<Var>& columns,
              Item& item) {
    const auto outer = relations_;
    define({name, cellTypesOf(value, columns)}, item.words);
    Plan body = plan(item);
    relations_ = outer;
    return body;
  }

  void define(const Relation& relation, const Tokens& words) {
    if (!relations_.emplace(relation.name, relation).second)
      words.failLine(fmt::format("`{}` is defined already", relation.name));
  }

  Read read(Tokens& words) {
    const auto known = relations_.find(words.name("a relation"));
    if (known == relations_.end()) words.failHere("no relation of this name is defined here");
    Read op{known->second};
    while (op.operands.size() < op.relation.cells.size())
      op.operands.push_back(parseOperand(words));
    return op;
  }

  static Values values(Item& item) {
    Values op{item.words.columns()};
    for (Item& row : item.children) {
      row.expectChildren(0, "nothing");
      row.words.expect("row");
      auto& cells = op.rows.emplace_back();
      while (cells.size() < op.columns.size())
        cells.push_back(row.words.skip("_") ? std::nullopt : std::optional(row.words.term()));
      row.words.expectEnd();
    }
    return op;
  }

  External external(Item& item) {
    External op{.input = input(item), .arguments = item.words.columns()};
    item.words.expect("into");
    op.outputs = item.words.columns();
    item.words.expect("of");
    op.call = parseCall(item.words);
    return op;
  }

  Apply apply(Item& item) {
    static const std::map<std::string_view, ApplyKind> kinds = {{"semi", ApplyKind::Semi},
                                                                {"anti", ApplyKind::Anti},
                                                                {"mark", ApplyKind::Mark},
                                                                {"optional", ApplyKind::Optional}};
    Tokens& words = item.words;
    if (!kinds.contains(words.peek())) words.failExpecting("`semi`, `anti`, `mark` or `optional`");
    const ApplyKind kind = kinds.at(words.name("a kind"));
    const Var mark = kind == ApplyKind::Mark ? words.column() : "";
    words.expect("with");
    const RelationName row = words.name("a name for the row");
    const std::vector<Var> passed = words.columns();
    item.expectChildren(2, "an input and a body");
    const Plan rows = plan(item.children[0]);
    return {kind, rows, row, passed, within(row, rows, passed, item.children[1]), mark};
  }

  Aggregate aggregate(Item& item) {
    Aggregate op{input(item), item.words.columns()};
    while (item.words.skip("(")) op.reductions.push_back(parseReduction(item.words));
    return op;
  }

  Order order(Item& item) {
    Order op{input(item)};
    while (!item.words.atEnd()) {
      const bool descending = item.words.skip("desc");
      op.keys.push_back({item.words.column(), descending});
    }
    return op;
  }

  Slice slice(Item& item) {
    Slice op{input(item)};
    if (item.words.skip("offset")) op.offset = item.words.number<uint64_t>("a number of rows");
    if (item.words.skip("limit")) op.limit = item.words.number<uint64_t>("a number of rows");
    if (item.words.skip("counts")) op.counts = {item.words.term(), item.words.term()};
    if (item.words.skip("per")) op.per = item.words.columns();
    return op;
  }

  Let let(Item& item) {
    const RelationName name = item.words.name("a name for the relation");
    const std::vector<Var> columns = item.words.columns();
    item.expectChildren(2, "a value and a body");
    const Plan value = plan(item.children[0]);
    return {name, columns, value, within(name, value, columns, item.children[1])};
  }

  static RoundLimit roundLimit(Tokens& words) {
    RoundLimit limit(words.number<uint64_t>("a number of rounds"));
    if (words.skip("after")) limit.roundsInSeed = words.number<uint64_t>("a number of rounds");
    if (words.skip("warns"))
      limit.warning = {.message = words.string(), .severity = Severity::Warning};
    return limit;
  }

  Fixpoint fixpoint(Item& item) {
    Fixpoint op{.body = unit()};
    if (item.words.skip("rounds")) op.maxRounds = roundLimit(item.words);
    op.derivesOnce = item.words.skip("derives-once");
    if (item.children.size() < 2) item.expectChildren(2, "members and a body");
    const auto outer = relations_;
    for (size_t i = 0; i + 1 < item.children.size(); ++i)
      op.members.push_back(declareMember(item.children[i].words));
    for (size_t i = 0; i < op.members.size(); ++i) {
      item.children[i].expectChildren(2, "`seed` and `step`");
      op.members[i].seed = labelled("seed", item.children[i].children[0]);
      op.members[i].step = labelled("step", item.children[i].children[1]);
    }
    op.body = plan(item.children.back());
    relations_ = outer;
    return op;
  }

  static Keeping parseKeeping(Tokens& words) {
    using enum Keeping::Rule;
    if (words.skip("any")) return {Any, words.number<uint32_t>("a number of columns")};
    return {words.skip("min") ? Min : words.skip("max") ? Max : LeastPath};
  }

  Member declareMember(Tokens& words) {
    words.expect("member");
    const auto [relation, columns] = parseRelation(words);
    Member member{relation, columns, unit(), unit()};
    if (words.skip("keyed")) member.keyed = parseKeeping(words);
    words.expectEnd();
    define(member.relation, words);
    return member;
  }

  Loop loop(Item& item) {
    Loop op{.label = item.words.string(), .pass = unit(), .body = unit()};
    if (item.words.skip("passes")) op.maxPasses = item.words.number<uint64_t>("a number of passes");
    if (item.children.size() < 2) item.expectChildren(2, "`pass` and a body");
    const size_t count = item.children.size() - 2;
    for (Item& each : std::span(item.children).first(count)) {
      each.words.expect("carry");
      const auto [relation, columns] = parseRelation(each.words);
      if (!op.watched && each.words.skip("watched")) op.watched = op.carried.size();
      each.words.expectEnd();
      op.carried.push_back({relation, columns, input(each)});
    }
    const auto outer = relations_;
    for (size_t i = 0; i < count; ++i) define(op.carried[i].relation, item.children[i].words);
    op.pass = labelled("pass", item.children[count]);
    op.body = plan(item.children.back());
    relations_ = outer;
    return op;
  }

  Next next(Item& item) {
    if (item.children.empty()) item.expectChildren(1, "`while`");
    std::vector<Replacement> replacements;
    for (Item& each : std::span(item.children).first(item.children.size() - 1)) {
      each.words.expect("with");
      replacements.push_back({each.words.columns(), input(each)});
      each.words.expectEnd();
    }
    return {replacements, labelled("while", item.children.back())};
  }

  Plan labelled(std::string_view label, Item& item) {
    item.words.expect(label);
    item.words.expectEnd();
    return input(item);
  }

  std::map<RelationName, Relation> relations_;
};

Query parseQuery(Item& item, const std::vector<Relation>& finished) {
  Tokens& words = item.words;
  ResultForm form = ResultForm::Solutions;
  if (words.skip("ask")) {
    form = ResultForm::Boolean;
  } else if (words.skip("construct")) {
    form = ResultForm::Triples;
  } else if (!words.skip("select")) {
    words.failExpecting("`select`, `ask` or `construct`");
  }
  std::vector<Output> outputs;
  while (form != ResultForm::Boolean && words.atColumn()) {
    const Var name = words.column();
    outputs.push_back({words.skip("as") ? words.column() : name, name});
  }
  words.expectEnd();
  item.expectChildren(1, "one plan");
  Query query{Parser(finished).plan(item.children.front()), form, std::move(outputs)};
  if (const auto fault = faultOf(query, finished)) words.failLine(*fault);
  return query;
}

Declared parseDeclared(Tokens& words) {
  constexpr uint64_t kWidest = 1 << 16;
  Declared declared{words.name("a relation"), words.number<uint64_t>("a number of columns")};
  if (declared.width > kWidest) words.failHere("these are too many columns");
  return declared;
}

}  // namespace

Query parse(const Source& source) {
  std::vector<Item> top = outlineOf(source);
  if (top.empty())
    throw Error({.message = "expected `select`, `ask` or `construct`, but the text ends",
                 .location = source.locate({source.text.size(), 0})});
  if (top.size() > 1) top[1].words.failLine("expected this line to be indented below the first");
  return parseQuery(top.front(), {});
}

Program parseProgram(const Source& source) {
  Program program;
  std::vector<Relation> finished;
  for (Item& item : outlineOf(source)) {
    Tokens& words = item.words;
    if (words.skip("stratum")) {
      std::vector<Declared> defines = {parseDeclared(words)};
      while (!words.atEnd()) defines.push_back(parseDeclared(words));
      item.expectChildren(1, "`select`");
      program.strata.push_back({defines, parseQuery(item.children.front(), finished)});
      for (const Declared& each : defines) finished.push_back(each.relation());
      continue;
    }
    if (words.skip("input")) {
      finished.push_back(program.inputs.emplace_back(parseDeclared(words)).relation());
    } else if (words.skip("output")) {
      program.outputs.push_back(words.name("a relation"));
    } else {
      words.failExpecting("`input`, `stratum` or `output`");
    }
    words.expectEnd();
    item.expectChildren(0, "nothing");
  }
  if (const auto fault = faultOf(program))
    throw Error({.message = *fault, .location = source.locate({})});
  return program;
}

}  // namespace trivium::ir
