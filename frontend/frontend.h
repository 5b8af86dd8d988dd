#pragma once

// From the text of a query to IR. Mistakes in the text are thrown as Error.

#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "frontend/kept_relation.h"
#include "frontend/mention.h"
#include "frontend/open_names.h"
#include "frontend/pattern_place.h"
#include "frontend/update.h"
#include "ir/algebra.h"
#include "ir/rules/strata.h"
#include "trivium/error.h"
#include "trivium/options.h"
#include "trivium/term.h"

namespace trivium::frontend {

namespace trial {
struct Relations;
}

struct Options {
  std::string baseIri;
  /// Looked up after the query's own declarations, and before the built-in prefixes.
  Prefixes prefixes;
  /// By name, without `?` or `$`: each a term as the query would spell it, with its prefixes.
  std::map<std::string, std::string> parameters;
  /// The result will be written as RDF, so paths and provenance are to be mapped to triples.
  bool wantsTriples = false;
  std::optional<Postponement> postponement;
  /// What earlier TriAL-QL statements have bound, if there were any.
  const trial::Relations* relations = nullptr;
  /// The source's name is the path of its file.
  bool isFromFile = false;
  CubePlan cubePlan = CubePlan::Auto;
  ServiceStrategy services = ServiceStrategy::Optimal;
  std::optional<GraphChoice> dataset;
  /// Why REGEX or REPLACE fails on every text, if it does. Only the runtime knows.
  std::string (*faultOfPattern)(std::string_view pattern, std::string_view flags,
                                std::optional<std::string_view> replacement) = nullptr;
  /// As in QueryOptions.
  std::vector<RuleText> rules;
  bool mayImport = false;
  std::set<Term> defaultGraphs;
  bool mergesAllGraphs = false;
  const ValueTable* values = nullptr;
  /// For parseTerm: a name without a prefix has the empty one.
  bool allowsBareNames = false;
  /// For parseTerm: a label stands for the data's blank node.
  bool allowsBlankNodes = false;
  /// As in QueryOptions.
  const Source* schemaFile = nullptr;
  /// Empty if the data is not known.
  KeptLookUp keptRelation;
};

struct Lowered {
  ir::Query query;
  /// Every prefix that was in force, for shortening IRIs in the result.
  Prefixes prefixes;
  std::vector<Diagnostic> warnings;
  /// For the parameters that are still in the query, where their values are known.
  Substitution arguments;
  /// Empty without a postponement.
  OpenNames open;
  /// The language reads the data under RDFS entailment, unless the user says otherwise.
  bool prefersEntailment = false;
  std::vector<Mention> mentions;
  /// What their spans refer to. If it is empty, warnings about them have no place.
  Source source;
  /// Of SPARQL and SPARQAL.
  std::vector<PatternPlace> patterns;
};

/// The text needs a value that the options lack.
class MissingParameter : public QueryError {
 public:
  explicit MissingParameter(Diagnostic diagnostic) : QueryError(std::move(diagnostic)) {}
};

/// The language that `text` looks like, by its first words after any declarations.
Language detectLanguage(std::string_view text);

/// The parameters of the IR's own text stay in the query.
Lowered lower(Language language, const Source& source, const Options& options);
/// In SPARQL, unless the language is TriAL-QL.
LoweredUpdate lowerUpdate(Language language, const Source& source, const Options& options);

/// Makes every static check and returns the warnings. Unlike `lower`, it accepts SPARQL Update.
std::vector<Diagnostic> check(Language language, const Source& source, const Options& options);

/// The SPARQL rules of a text that imports none.
std::vector<ir::rules::Rule> readRules(const Source& source);

/// Those that the options name.
ir::rules::RuleSet readRules(const Options& options);
/// The same as texts that mean the same anywhere: they import nothing, and declare all that they
/// use. Each line keeps its number. `warnings` gains theirs.
std::vector<Source> selfContainedRules(const Options& options, std::vector<Diagnostic>& warnings);

/// Reads exactly one term, written as in a query.
Term parseTerm(const Source& source, const Options& options);
/// Reads three terms, which may also be `a` and the labels of the data's blank nodes.
std::array<Term, 3> parseTriple(const Source& source, const Options& options);

}  // namespace trivium::frontend
