#include "frontend/settle.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/common/names.h"
#include "support/vocabulary.h"

namespace trivium::frontend {
namespace {

Prefixes layered(Prefixes first, const Prefixes& second) {
  first.insert(second.begin(), second.end());
  return first;
}

/// The first name whose IRI the query also spells in another way.
const OpenName* findAlias(const OpenNames& open, const Prefixes& prefixes) {
  std::set<Term> iris = open.iris;
  const Prefixes known = layered(prefixes, customaryPrefixes());
  for (const OpenName& each : open.names) {
    const std::optional<Term> iri = expanded(each.name, known);
    if (iri && !each.lexicalForm && !iris.insert(*iri).second) return &each;
  }
  return nullptr;
}

void checkAssumedPrefixes(const OpenNames& open, const Prefixes& outside) {
  for (const auto& [prefix, assumed] : open.assumed) {
    const auto actual = outside.find(prefix);
    if (actual == outside.end() || actual->second == assumed) continue;
    throw Error({.message = fmt::format("the prefix `{}:` is <{}> here, but was compiled as <{}>",
                                        prefix, actual->second, assumed),
                 .help = fmt::format("pass `--prefix {}:={}`, or compile the query with this data",
                                     prefix, assumed)});
  }
}

}  // namespace

Substitution settleNames(const OpenNames& open, const Prefixes& outside) {
  checkAssumedPrefixes(open, outside);
  Reporter reporter(open.source);
  const Options options{.prefixes = outside};
  Names names(reporter, options, Names::Parameters::Required);
  Substitution terms;
  for (const auto& [placeholder, name, firstUse, lexicalForm] : open.names) {
    terms.emplace(placeholder, lexicalForm ? names.typed(*lexicalForm, name, firstUse)
                                           : names.expand(name, firstUse));
  }
  if (const OpenName* alias = findAlias(open, outside)) {
    reporter.fail(alias->firstUse,
                  fmt::format("{} is {} here, which the query also spells in another way",
                              reporter.quote(alias->firstUse), terms.at(alias->placeholder).text()),
                  "they were compiled as two IRIs; declare the prefix in the query, or compile it "
                  "with this data");
  }
  return terms;
}

Substitution likelyTerms(const OpenNames& open, const Prefixes& outside) {
  const Prefixes known = layered(outside, customaryPrefixes());
  Substitution terms;
  for (const OpenName& each : open.names) {
    if (each.lexicalForm) continue;
    terms.emplace(each.placeholder, expanded(each.name, known).value_or(parameterNamed(each.name)));
  }
  return terms;
}

bool staysApart(const OpenNames& open, const Prefixes& outside) {
  return findAlias(open, outside) == nullptr;
}

void checkValues(const OpenNames& open, const Values& values) {
  for (const OpenParameter& parameter : open.parameters) {
    if (!values.contains(parameter.name))
      failOnParameter(Reporter(open.source), parameter.firstUse);
  }
  checkSpelling(open, values);
}

void checkSpelling(const OpenNames& open, const Values& values) {
  const bool allowsBareNames = std::ranges::any_of(open.parameters, &OpenParameter::allowsBareName);
  for (const auto& [name, text] : values)
    parseValue(name, text, {.postponement = Postponement(), .allowsBareNames = allowsBareNames});
}

Substitution settleParameters(const OpenNames& open, const Values& values, const Prefixes& outside,
                              const std::string& baseIri) {
  checkValues(open, values);
  Substitution terms;
  for (const auto& [name, firstUse, declared, allowsBareName, isRowCount] : open.parameters) {
    const Term value = parseValue(name, values.at(name),
                                  {.baseIri = baseIri,
                                   .prefixes = layered(declared, outside),
                                   .allowsBareNames = allowsBareName});
    if (isRowCount) checkedRowCount(Reporter(open.source), firstUse, value);
    terms.emplace(parameterNamed(name), value);
  }
  return terms;
}

TermRows termsIn(const ValueTable& table, const Prefixes& prefixes, const std::string& baseIri) {
  // As in a table that is loaded.
  const Options options{.baseIri = baseIri,
                        .prefixes = layered(prefixes, {{"", std::string(kTableNamespace)}}),
                        .allowsBlankNodes = true};
  if (std::set(table.variables.begin(), table.variables.end()).size() < table.variables.size())
    throw Error({.message = fmt::format("{} names a variable twice", table.name)});
  TermRows rows;
  for (const std::vector<std::string>& cells : table.rows) {
    std::vector<std::optional<Term>>& row = rows.emplace_back();
    const std::string place = fmt::format("{}, row {}", table.name, rows.size());
    if (cells.size() != table.variables.size())
      throw Error({.message = fmt::format("{} has {} values for {} variables", place, cells.size(),
                                          table.variables.size())});
    for (const std::string& cell : cells)
      row.push_back(cell.empty() ? std::nullopt : std::optional(parseTerm({place, cell}, options)));
  }
  return rows;
}

TermRows settleValues(const OpenNames& open, const ValueTable* table, const Prefixes& outside,
                      const std::string& baseIri) {
  std::vector<std::string> awaited;
  std::ranges::transform(open.valueColumns, std::back_inserter(awaited), &ValueColumn::variable);
  if (!table && awaited.empty()) return {};
  if (awaited.empty())
    throw Error({.message = "this query was compiled without values",
                 .help = "compile it with `--values FILE`"});
  if (!table || !std::ranges::is_permutation(awaited, table->variables)) {
    throw Error({.message = fmt::format("this query needs values with the columns {}",
                                        listOf(awaited, "and")),
                 .help = "pass `--values FILE`, a table with that header"});
  }
  TermRows rows;
  for (const auto& given : termsIn(*table, layered(open.declared, outside), baseIri)) {
    std::vector<std::optional<Term>>& row = rows.emplace_back();
    for (const auto& [variable, mayBeUndefined] : open.valueColumns) {
      if (!row.emplace_back(
              given[std::ranges::find(table->variables, variable) - table->variables.begin()]) &&
          !mayBeUndefined) {
        throw Error(
            {.message = fmt::format("{}, row {} has no value for `?{}`", table->name, rows.size(),
                                    variable),
             .help = "compile the query with values that also have an empty cell in this column"});
      }
    }
  }
  return rows;
}

std::set<std::string> openPrefixes(const OpenNames& open) {
  std::set<std::string> prefixes;
  for (const OpenName& each : open.names) {
    if (!customaryPrefixes().contains(prefixOf(each.name))) prefixes.emplace(prefixOf(each.name));
  }
  return prefixes;
}

Prefixes prefixesInForce(const OpenNames& open, const Prefixes& outside) {
  Prefixes all = layered(layered(open.declared, outside), builtInPrefixes());
  for (const OpenName& each : open.names) {
    if (const auto found = customaryPrefixes().find(prefixOf(each.name));
        found != customaryPrefixes().end())
      all.insert(*found);
  }
  return all;
}

}  // namespace trivium::frontend
