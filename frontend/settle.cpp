#include "frontend/settle.h"

#include <fmt/core.h>

#include "frontend/common/names.h"

namespace trivium::frontend {
namespace {

Prefixes layered(Prefixes first, const Prefixes& second) {
  first.insert(second.begin(), second.end());
  return first;
}

/// The first name whose IRI the query also spells in another way.
const OpenName* findAlias(const OpenNames& open, const Prefixes& prefixes) {
  std::set<Term> iris = open.iris;
  for (const OpenName& each : open.names) {
    const std::optional<Term> iri = expanded(each.name, prefixes);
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
  Substitution terms;
  for (const OpenName& each : open.names) {
    if (each.lexicalForm) continue;
    terms.emplace(each.placeholder,
                  expanded(each.name, outside).value_or(parameterNamed(each.name)));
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
  for (const auto& [name, text] : values) parseValue(name, text, {.postponement = Postponement()});
}

Substitution settleParameters(const OpenNames& open, const Values& values, const Prefixes& outside,
                              const std::string& baseIri) {
  checkValues(open, values);
  Substitution terms;
  for (const auto& [name, firstUse, declared] : open.parameters) {
    terms.emplace(parameterNamed(name),
                  parseValue(name, values.at(name), {baseIri, layered(declared, outside)}));
  }
  return terms;
}

std::set<std::string> openPrefixes(const OpenNames& open) {
  std::set<std::string> prefixes;
  for (const OpenName& each : open.names) prefixes.emplace(prefixOf(each.name));
  return prefixes;
}

Prefixes prefixesInForce(const OpenNames& open, const Prefixes& outside) {
  return layered(layered(open.declared, outside), builtInPrefixes());
}

}  // namespace trivium::frontend
