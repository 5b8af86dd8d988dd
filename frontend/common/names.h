#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "frontend/common/reporter.h"
#include "frontend/frontend.h"

namespace trivium::frontend {

inline constexpr std::string_view kRdfpNamespace =
    "http://dbis.informatik.uni-freiburg.de/rdfpath#";

const Prefixes& builtInPrefixes();
/// Those of Wikidata's query service and of XPath's functions. They count where no other does.
const Prefixes& customaryPrefixes();
/// Of `prefix:local`, or of a bare name, which has the empty one.
std::string_view prefixOf(std::string_view name);
std::optional<Term> expanded(std::string_view name, const Prefixes& prefixes);

/// Reads the value that was given for a parameter.
Term parseValue(const std::string& name, const std::string& text, const Options& options);
/// Fails unless `value` can be the LIMIT or OFFSET at `span`. Gives its canonical form.
Term checkedRowCount(const Reporter& reporter, Span span, const Term& value);
/// Says that the `$name` or `?name` at `span` has no value.
[[noreturn]] void failOnParameter(const Reporter& reporter, Span span);

/// What the prefixes, relative IRIs and parameters of a query stand for, as far as it is read.
class Names {
 public:
  /// A query can be checked before the values of its parameters are known.
  enum class Parameters { Required, MayBeMissing };

  Names(Reporter& reporter, const Options& options, Parameters parameters);

  void declarePrefix(const std::string& prefix, std::string iri, Span span);
  void setBase(std::string iri) { base_ = std::move(iri); }

  /// From here on no name is left open: an executable assumes the prefixes that are likely.
  void stopWaiting() { mayWait_ = false; }
  /// Takes over what another text, which is a part of this query, has assumed.
  void assumeAsIn(const Names& other);

  Reporter& reporter() const { return reporter_; }
  const Options& options() const { return options_; }
  /// All that are in force.
  Prefixes prefixes() const;
  const std::string& base() const { return base_; }

  /// The absolute form of an IRI reference.
  std::string resolve(std::string_view reference) const;
  /// Every IRI of the query comes from here, so that none is later mistaken for a placeholder's.
  Term iri(std::string_view absolute);
  /// The IRI of a prefixed or bare name, or a placeholder for it.
  Term expand(std::string_view name, Span span);
  /// For a name whose IRI decides how the query is lowered.
  Term expandNow(std::string_view name, Span span);
  /// The literal whose datatype is a prefixed or bare name, or a placeholder for it.
  Term typed(std::string_view lexicalForm, std::string_view datatype, Span span);
  /// Whether `term` is a parameter or a placeholder, whose text says nothing.
  bool isOpen(const Term& term) const;

  /// What the SPARQL variable at `span` stands for, if it is a parameter.
  std::optional<Term> findParameter(const std::string& name, Span span);
  /// The same for LIMIT or OFFSET, where it has to be one.
  Term rowCount(const std::string& name, Span span);
  /// What the `$name` at `span` stands for, in a language that has bare names.
  Term parameter(Span span);
  void awaitValues(std::vector<ValueColumn> columns) { open_.valueColumns = std::move(columns); }
  void warnOfUnusedParameters();

  /// Between these two, a `$name` that is no parameter stands for a variable of the query around.
  /// The second gives the first place of each.
  void startLending() { lent_.emplace(); }
  std::map<std::string, Span> endLending() { return *std::exchange(lent_, std::nullopt); }
  static Term lentAs(const std::string& variable) { return parameterNamed('?' + variable); }

  OpenNames openNames() const;

 private:
  bool canWait(std::string_view name) const;
  Term leaveOpen(OpenName name);
  Term valueOf(const std::string& parameter) const;
  [[noreturn]] void failOnPrefix(std::string_view name, Span span) const;

  Reporter& reporter_;
  const Options& options_;
  Parameters policy_;
  bool mayWait_ = true;
  bool allowsBareNames_ = false;
  /// By name, the variables and parameters so far. Plain variables have no term.
  std::map<std::string, std::optional<Term>> mentioned_;
  std::string base_;
  /// The query's own, over those of the options.
  Prefixes declared_;
  std::map<std::string, Span> declarations_;
  /// The customary ones that the query has relied on.
  Prefixes borrowed_;
  std::set<Term> placeholders_;
  std::optional<std::map<std::string, Span>> lent_;
  OpenNames open_;
};

}  // namespace trivium::frontend
