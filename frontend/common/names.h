#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "frontend/common/reporter.h"
#include "frontend/frontend.h"

namespace trivium::frontend {

inline constexpr std::string_view kRdfpNamespace =
    "http://dbis.informatik.uni-freiburg.de/rdfpath#";

/// What the prefixes, relative IRIs and parameters of a query stand for, as far as it is read.
class Names {
 public:
  /// A query can be checked before the values of its parameters are known.
  enum class Parameters { Required, MayBeMissing };

  Names(Reporter& reporter, const Options& options, Parameters parameters);

  void declarePrefix(const std::string& prefix, std::string iri, Span span);
  void setBase(std::string iri) { base_ = std::move(iri); }

  const Prefixes& prefixes() const { return prefixes_; }
  const std::string& base() const { return base_; }

  /// The absolute form of an IRI reference.
  std::string resolve(std::string_view reference) const;
  /// The IRI of `prefix:local`, or of a bare name, which has the empty prefix.
  Term expand(std::string_view name, Span span) const;

  /// The value given for a SPARQL variable, if any.
  std::optional<Term> findParameter(const std::string& name);
  /// The value of the `$name` at `span`.
  Term parameter(Span span);
  void warnOfUnusedParameters();

 private:
  [[noreturn]] void failOnPrefix(std::string_view prefix, bool isBare, Span span) const;

  Reporter& reporter_;
  const std::map<std::string, Term>& parameters_;
  Parameters policy_;
  std::set<std::string> mentioned_;
  std::string base_;
  Prefixes prefixes_;
  std::map<std::string, Span> declarations_;
};

}  // namespace trivium::frontend
