#pragma once

// What `compile` leaves in an executable beside the machine code.

#include <map>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "driver/entail/owl/linked_rules.h"
#include "frontend/mention.h"
#include "frontend/open_names.h"
#include "runtime/exec/interface.h"
#include "runtime/write/writer.h"
#include "trivium/options.h"

namespace trivium {

/// Which image follows: an Image or a DatalogImage.
enum class Linked : uint8_t { Query, Datalog };

/// Numbers of programs: for data without triples in the `seedGraphs`, and for any data.
struct Programs {
  size_t usual, general;
};

/// The query as it is lowered for some formats.
struct Lowering {
  ResultForm form;
  frontend::OpenNames open;
  /// Without entailment; with it, if all graphs are plain; and if not. Any of them may be the same.
  /// Under OWL 2 RL, a graph is plain if it has no equal terms.
  Programs onStatedData, onPlainData, onAnyData;
  std::set<Term> seedGraphs;
  std::vector<frontend::Mention> mentions;
  /// The graphs that OWL 2 RL has to close.
  owl::Scopes scopes;
};

/// What `trivium query` says of those formats instead.
struct Refusal {
  Diagnostic diagnostic;
  Failure failure;
};

struct Image {
  std::string cpu;
  std::vector<std::string> cpuFeatures;
  std::string baseIri;
  /// All that it takes, each with its default if it has one.
  std::map<std::string, std::optional<std::string>> parameters;
  /// They stand in for those that a run's data does not declare.
  Prefixes prefixesOfSample;
  std::vector<rt::Manifest> programs;
  /// If absent, a run has entailment if its store is saturated.
  std::optional<Entailment> entailment;
  /// The number of the program for each of `ir::rdfs::kDerivations`, or none.
  std::vector<size_t> derivations;
  owl::LinkedRules owlRules;
  Lowering asTable;
  /// Paths and provenance have a form of their own in RDF.
  std::variant<Lowering, Refusal> asRdf;
  bool mergesAllGraphs = false;
};

}  // namespace trivium
