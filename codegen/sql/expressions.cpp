#include "codegen/sql/expressions.h"

#include <fmt/format.h>

#include <algorithm>

#include "codegen/sql/arithmetic.h"
#include "support/vocabulary.h"

namespace trivium::sql {
namespace {

using Arguments = std::vector<Cell>;

std::string listed(Kind kind, const Arguments& arguments, std::string_view separator = ", ") {
  std::string list;
  for (const Cell& each : arguments)
    list.append(list.empty() ? "" : separator).append(as(kind, each).sql);
  return list;
}

Kind commonKindOf(const Arguments& cells) {
  Kind kind = cells.empty() ? Kind::Term : cells.front().kind;
  for (const Cell& each : cells) kind = commonKind(kind, each.kind);
  return kind;
}

Cell truth(const std::string& sql, bool nullable = true) {
  return {"(" + sql + ")", Kind::Truth, nullable};
}

Cell makePath(const Arguments& parts) {
  if (parts.empty()) return {"CAST(array() AS ARRAY<STRING>)", Kind::Path, false};
  Arguments pieces;
  for (const Cell& part : parts)
    pieces.push_back(part.kind == Kind::Path
                         ? part
                         : Cell{"array(" + as(Kind::Term, part).sql + ")", Kind::Path});
  return {pieces.size() == 1 ? pieces.front().sql : "concat(" + listed(Kind::Path, pieces) + ")",
          Kind::Path, false};
}

Cell canGrow(const Arguments& arguments) {
  std::vector<std::string> tests;
  for (auto next = arguments.begin() + 1; next != arguments.end(); ++next) {
    tests.push_back(
        fmt::format("size(filter({0}, (term, i) -> term = {1} AND get({0}, i - 1) = "
                    "try_element_at({0}, -1))) = 0",
                    makePath({arguments.begin(), next}).sql, as(Kind::Term, *next).sql));
  }
  return truth(allOf(tests), false);
}

Cell skolem(const Arguments& arguments) {
  std::string key = "''";
  for (const Cell& each : arguments) {
    key += each.kind == Kind::Path ? fmt::format(", array_join({}, ' ')", each.sql)
                                   : fmt::format(", coalesce({}, '')", as(Kind::Term, each).sql);
  }
  return {fmt::format("concat('_:s', left(sha2(concat_ws(chr(10), {}), 256), 32))", key),
          Kind::Term, false};
}

bool givesTruth(Function function) {
  using enum Function;
  return (function >= Equal && function <= TotalLessOrEqual) ||
         (function >= IsIri && function <= HasLangDir) || function == StrictTruth ||
         (function >= StrStarts && function <= Contains) || function == LangMatches ||
         function == Regex || function == FullMatch;
}

Cell runtimeCall(Function function, const Arguments& arguments) {
  const bool tests = givesTruth(function);
  return {fmt::format("trivium_{}('{}'{}{})", tests ? "test" : "call", signatureOf(function).name,
                      arguments.empty() ? "" : ", ", listed(Kind::Term, arguments)),
          tests ? Kind::Truth : Kind::Term};
}

Cell called(Function function, const Arguments& arguments) {
  using enum Function;
  Cell a = arguments.empty() ? Cell() : arguments.front();
  const auto startsWith = [&](char sign) {
    return truth(fmt::format("startswith({}, '{}')", as(Kind::Term, a).sql, sign));
  };
  switch (function) {
    case And: return truth(arguments.empty() ? "true" : listed(Kind::Truth, arguments, " AND "));
    case Or: return truth(arguments.empty() ? "false" : listed(Kind::Truth, arguments, " OR "));
    case Not: return truth("NOT " + as(Kind::Truth, a).sql);
    case If: {
      const Kind kind = commonKind(arguments[1].kind, arguments[2].kind);
      return {
          fmt::format("CASE {} WHEN true THEN {} WHEN false THEN {} END", as(Kind::Truth, a).sql,
                      as(kind, arguments[1]).sql, as(kind, arguments[2]).sql),
          kind};
    }
    case Coalesce:
      if (arguments.size() < 2) return a;
      return {"coalesce(" + listed(commonKindOf(arguments), arguments) + ")",
              commonKindOf(arguments), std::ranges::all_of(arguments, &Cell::nullable)};
    case Bound: return truth(a.sql + " IS NOT NULL", false);
    case SameTerm:
    case Compatible: return truth(agreement(a, arguments[1], function == Compatible));
    case Successor: return {"(" + as(Kind::Integer, a).sql + " + 1)", Kind::Integer, false};
    case Intern: return as(Kind::Term, a);
    case Ensure:
      return {
          fmt::format("coalesce({}, raise_error(concat('TRIVIUM_ENSURE ', string({}), ' ', {})))",
                      a.sql, as(Kind::Integer, arguments[2]).sql, arguments[1].sql),
          a.kind, false};

    case MakePath: return makePath(arguments);
    case PathLength: return {"CAST(size(" + a.sql + ") AS BIGINT)", Kind::Integer, false};
    case PathAt:
      return {fmt::format("get({}, try_cast({} - 1 AS INT))", a.sql,
                          as(Kind::Integer, arguments[1]).sql)};
    case PathCanGrow: return canGrow(arguments);
    case PathText:
      return {
          fmt::format(
              R"(concat('"', replace(replace(array_join({}, ' '), chr(92), repeat(chr(92), 2)), )"
              R"('"', concat(chr(92), '"')), '"'))",
              a.sql),
          Kind::Term, false};

    case IsIri: return truth(fmt::format("({} RLIKE '^<[^<]')", as(Kind::Term, a).sql));
    case IsTriple: return truth(fmt::format("startswith({}, '<<')", as(Kind::Term, a).sql));
    case IsNode: return truth(fmt::format("({} RLIKE '^(_|<[^<])')", as(Kind::Term, a).sql));
    case IsBlank: return startsWith('_');
    case IsLiteral: return startsWith('"');
    case Skolem: return skolem(arguments);
    case FreshBlank: return {"concat('_:u', uuid())", Kind::Term, false};
    case Uuid: return {"concat('<urn:uuid:', uuid(), '>')", Kind::Term, false};
    case StrUuid: return {R"(concat('"', uuid(), '"'))", Kind::Term, false};
    case Now: return {":now", Kind::Term, false};
    case Rand:
      return runtimeCall(Cast, {{R"(concat('"', CAST(rand() AS STRING), '"'))"},
                                {fmt::format("'<{}>'", xsd::kDouble)}});
    default: return runtimeCall(function, arguments);
  }
}

bool isSmallInteger(const Term* term) {
  constexpr size_t kMostDigits = 18;
  if (!term || !term->view().isLiteral() || term->view().datatype() != xsd::kInteger) return false;
  const std::string_view digits = term->view().escapedContent();
  return !digits.empty() && digits.size() <= kMostDigits &&
         digits.find_first_not_of("0123456789") == std::string_view::npos;
}

/// Those that need no look at a value: of counters, and with an IRI.
std::optional<Cell> plainComparison(const ir::Call& call, const Arguments& cells) {
  using enum Function;
  if (call.function < Equal || call.function > TotalLessOrEqual) return std::nullopt;
  const auto isInteger = [&](size_t side) {
    return cells[side].kind == Kind::Integer || isSmallInteger(call.arguments[side].getIf<Term>());
  };
  const auto isIri = [](const ir::Expr& side) {
    return side.getIf<Term>() && side.getIf<Term>()->view().isIri();
  };
  const bool equates = call.function == Equal || call.function == TotalEqual;
  if (isInteger(0) && isInteger(1)) {
    const bool isStrict = call.function == Less || call.function == TotalLess;
    return truth(listed(Kind::Integer, cells, equates ? " = " : isStrict ? " < " : " <= "));
  }
  if (equates && std::ranges::any_of(call.arguments, isIri))
    return truth(agreement(cells[0], cells[1], false));
  return std::nullopt;
}

/// Or something else that all rows of a run share, and executors do not.
bool needsTermIds(Function function) {
  using enum Function;
  return std::ranges::count(std::array{IdOf, MakeTuple, TupleField, TermWithId, NextNumber},
                            function) > 0;
}

}  // namespace

bool canFail(const ir::Expr& expr) {
  const auto* call = expr.getIf<ir::Call>();
  return call &&
         (call->function == Function::Ensure || std::ranges::any_of(call->arguments, canFail));
}

Cell Expressions::constant(const Term& term) {
  const auto known = markers_.try_emplace(term, fmt::format("k{}", markers_.size() + 1)).first;
  return {":" + known->second, Kind::Term, false};
}

std::map<std::string, std::string> Expressions::constants() const {
  std::map<std::string, std::string> texts;
  for (const auto& [term, marker] : markers_) texts.emplace(marker, term.text());
  return texts;
}

Cell Expressions::translate(const ir::Expr& expr, const Cells& row) {
  if (const auto* name = expr.getIf<ir::Var>()) return cellOf(row, *name);
  if (const auto* term = expr.getIf<Term>()) return constant(*term);
  if (const auto* number = expr.getIf<int64_t>())
    return {fmt::format("bigint({})", *number), Kind::Integer, false};
  const ir::Call& call = *expr.getIf<ir::Call>();
  Arguments arguments;
  for (const ir::Expr& each : call.arguments) arguments.push_back(translate(each, row));
  if (needsTermIds(call.function)) {
    throw Error({.message = fmt::format("the function `{}` does not run on Spark",
                                        signatureOf(call.function).name)});
  }
  if (isMachineArithmetic(call.function)) return machineArithmetic(call, arguments);
  if (const std::optional<Cell> plain = plainComparison(call, arguments)) return *plain;
  return called(call.function, arguments);
}

std::string Expressions::condition(const ir::Expr& expr, const Cells& row) {
  return as(Kind::Truth, translate(expr, row)).sql;
}

}  // namespace trivium::sql
