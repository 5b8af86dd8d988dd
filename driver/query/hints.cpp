#include "driver/query/hints.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "driver/query/near_terms.h"
#include "ir/entail/vocabulary.h"
#include "support/text.h"

namespace trivium {
namespace {

using frontend::Mention;
using MentionRole = Mention::Role;

constexpr size_t kMostPartitionsSeen = 16'384;
constexpr size_t kMostMissingTermsShown = 10;

enum class Searched { DefaultGraph, AllGraphs };

class HintFinder {
 public:
  HintFinder(const std::vector<Mention>& mentions, const Source& source, const rt::Dataset& data,
             bool isEntailed)
      : mentions_(mentions), source_(source), data_(data), isEntailed_(isEntailed) {
    for (const Mention& mention : mentions) {
      if (mention.role == MentionRole::MadeTerm) madeTerms_.push_back(mention.term->text());
      if (mention.role == MentionRole::MadeGraph) madeGraphs_.push_back(mention.term->text());
    }
  }

  std::vector<Diagnostic> find() && {
    const Mention* ofDefault = first(MentionRole::DefaultGraph);
    const auto any = [](rt::PartitionKey /*key*/) { return true; };
    if (!mayHave(Searched::AllGraphs, any)) {
      if (ofDefault || first(MentionRole::OtherGraphs))
        warn({}, "the data has no triples", "if none was given, add `-d FILE` or `--store DIR`");
      return std::move(warnings_);
    }
    if (const Mention* read = first(MentionRole::NoGraph)) {
      warn(read->span,
           "this reads the default graph, which is empty if only named graphs are chosen",
           "add a `FROM`, or put the pattern in `GRAPH ?g { … }`");
    }
    if (ofDefault && !mayHave(Searched::DefaultGraph, any)) {
      warn(ofDefault->span, "the default graph is empty, and all triples are in named graphs",
           "pass `--union-default-graph` or `--graph IRI`, or in SPARQL use `GRAPH ?g { … }`");
    }
    checkTerms();
    return std::move(warnings_);
  }

 private:
  const Mention* first(MentionRole role) const {
    const auto found = std::ranges::find(mentions_, role, &Mention::role);
    return found == mentions_.end() ? nullptr : &*found;
  }

  void warn(Span span, std::string message, std::string help) {
    Diagnostic& warning = warnings_.emplace_back(Diagnostic{
        .message = std::move(message), .help = std::move(help), .severity = Severity::Warning});
    if (span.length > 0 && !source_.text.empty()) warning.location = source_.locate(span);
  }

  /// False only if it is certain that no partition which `isWanted` has a stated triple.
  template <class Test>
  bool mayHave(Searched searched, const Test& isWanted) const {
    size_t seen = 0;
    for (const auto& layer : data_.layers()) {
      for (size_t at = 0; at < layer->size(); ++at) {
        const rt::PartitionKey key = layer->keyAt(at);
        if (key.holds != rt::Holds::Stated ||
            (searched == Searched::DefaultGraph && key.graph != rt::TermId::Unbound))
          break;
        if (++seen > kMostPartitionsSeen) return true;
        if (key != rt::kGraphList && isWanted(key) && data_.partitionAt(key).rows() > 0)
          return true;
      }
    }
    return false;
  }

  /// The first few thousand graphs or predicates.
  std::vector<std::string_view> sampleOf(rt::TermId rt::PartitionKey::* part) const {
    std::set<rt::TermId> terms;
    mayHave(Searched::AllGraphs, [&](rt::PartitionKey key) {
      if (key.*part != rt::TermId::Unbound) terms.insert(key.*part);
      return false;
    });
    std::vector<std::string_view> texts;
    texts.reserve(terms.size());
    for (const rt::TermId term : terms) texts.push_back(data_.dictionary().text(term));
    return texts;
  }

  bool lacks(MentionRole role, const Term& term) const {
    const rt::TermId id = data_.dictionary().find(term.text());
    if (role == MentionRole::Graph) {
      return std::ranges::count(madeGraphs_, term.text()) == 0 &&
             (id == rt::TermId::Unbound || !data_.hasGraph(id));
    }
    if (isEntailed_ && ir::rdfs::builtIns().has(term)) return false;
    if (id == rt::TermId::Unbound) return true;
    if (role != MentionRole::Predicate || isEntailed_) return false;
    return data_.partitionAt({rt::TermId::Unbound, id}).rows() == 0 &&
           !mayHave(Searched::AllGraphs, [&](rt::PartitionKey key) { return key.predicate == id; });
  }

  void checkTerms() {
    std::set<std::pair<MentionRole, Term>> checked;
    size_t missing = 0;
    for (const auto& [role, term, span] : mentions_) {
      if (!term || role == MentionRole::MadeTerm || role == MentionRole::MadeGraph ||
          !checked.emplace(role, *term).second)
        continue;
      if (role == MentionRole::InputName) {
        checkInputName(term->view().content(), span);
      } else if (term->view().isIri() && lacks(role, *term) &&
                 ++missing <= kMostMissingTermsShown) {
        warnOfMissing(role, term->text(), span);
      }
    }
    if (missing > kMostMissingTermsShown)
      warn({},
           fmt::format("the data lacks {} more of the query's IRIs",
                       missing - kMostMissingTermsShown),
           "");
  }

  void warnOfMissing(MentionRole role, const std::string& iri, Span span) {
    const bool isGraph = role == MentionRole::Graph, isPredicate = role == MentionRole::Predicate;
    std::vector<std::string_view> candidates = isGraph ? madeGraphs_ : madeTerms_;
    if (isGraph || isPredicate) {
      std::ranges::copy(sampleOf(isGraph ? &rt::PartitionKey::graph : &rt::PartitionKey::predicate),
                        std::back_inserter(candidates));
    }
    const std::optional<std::string> near = isGraph || isPredicate
                                                ? nearestAmong(iri, candidates)
                                                : nearestTerm(iri, std::move(candidates), data_);
    const std::string_view finding = isGraph       ? "neither the data nor the query has the graph"
                                     : isPredicate ? "the data has no triple with the predicate"
                                     : role == MentionRole::Class
                                         ? "the data does not have the class"
                                         : "the data does not have the node";
    warn(span, fmt::format("{} `{}`", finding, iri),
         near ? fmt::format("did you mean `{}`?", *near) : "");
  }

  /// Who writes `FROM knows` expects the triples of that predicate.
  void checkInputName(const std::string& name, Span span) {
    // These plainly mean all triples, whichever predicate they happen to resemble.
    constexpr std::string_view kUsual[] = {"data", "edges", "facts", "graph", "input", "triples"};
    if (name.size() < 3 || std::ranges::count(kUsual, asciiLower(name)) > 0) return;
    std::vector<std::string> names;
    for (const std::string_view each : sampleOf(&rt::PartitionKey::predicate))
      names.emplace_back(localNameOf(each));
    const std::optional<std::string> meant =
        std::ranges::count(names, name) > 0 ? name : nearMiss(name, names);
    if (!meant) return;
    warn(span, fmt::format("`{}` is not assigned, so it is the whole graph", name),
         fmt::format("for the triples of one predicate, add `FILTER p = {}`", *meant));
  }

  const std::vector<Mention>& mentions_;
  const Source& source_;
  const rt::Dataset& data_;
  bool isEntailed_;
  std::vector<std::string_view> madeTerms_, madeGraphs_;
  std::vector<Diagnostic> warnings_;
};

}  // namespace

std::vector<Diagnostic> hintsFor(const std::vector<Mention>& mentions, const Source& source,
                                 const rt::Dataset& data, bool isEntailed) {
  return HintFinder(mentions, source, data, isEntailed).find();
}

}  // namespace trivium
