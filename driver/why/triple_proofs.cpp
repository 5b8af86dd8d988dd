// Has the usual machinery find what is entailed and inferred, and then proves a triple by the rules
// as they are written.

#include <fmt/format.h>

#include "driver/entail/kept/keeper.h"
#include "driver/entail/kept/rule_sets.h"
#include "driver/entail/owl/expansion.h"
#include "driver/entail/owl/profile.h"
#include "driver/query/translate.h"
#include "driver/typed_errors.h"
#include "driver/why/inferred_graph.h"
#include "driver/why/steps.h"
#include "driver/why/triple_ways.h"
#include "runtime/write/abbreviator.h"
#include "support/control/checkpoint.h"
#include "support/vocabulary.h"
#include "trivium/watchdog.h"

namespace trivium::proofs {
namespace {

using frontend::rules::WrittenRules;
using Terms = rt::Dataset::Terms;

/// With what the data keeps spelt out, and None, RdfsSaturate or Owl2Rl as their entailment.
QueryOptions optionsOn(const rt::Dataset& data, QueryOptions options) {
  const auto kept = inferenceOf(*data.keptRules());
  if (options.entailment != Entailment::None)
    options.rules.insert(options.rules.begin(), kept.rules.begin(), kept.rules.end());
  const Entailment wanted = options.entailment.value_or(kept.entailment.value_or(Entailment::None));
  options.entailment = wanted == Entailment::None || wanted == Entailment::Owl2Rl
                           ? wanted
                           : Entailment::RdfsSaturate;
  return options;
}

WrittenRules rulesOf(Entailment entailment) {
  frontend::Options options;
  if (entailment == Entailment::Owl2Rl)
    options.rules.push_back({{"owl2-rl.srl", std::string(owl::kRuleText)}});
  if (entailment == Entailment::RdfsSaturate)
    options.rules.push_back({{"rdfs.srl", std::string(kRdfsRuleText)}});
  return frontend::rules::readWritten(options);
}

class TripleProver {
 public:
  TripleProver(const DatabaseState& database, QueryOptions options, RunControl& control)
      : database_(database.current()->successor(Terms::Copied), database),
        options_(optionsOn(*database_.current(), std::move(options))),
        compiler_(options_, database.threads, control),
        control_(control) {
    rt::Dataset& data = *database_.alone();
    if (data.keptRules()->kind != rt::KeptRules::Kind::Rdfs) data.keep({});
  }

  Proof prove(const Source& text) && {
    frontend::Options known = frontEndOptions(options_, database_.current()->prefixes());
    const WrittenRules own = frontend::rules::readWritten(known);
    const WrittenRules builtIn = rulesOf(*options_.entailment);
    known.prefixes.insert(own.prefixes.begin(), own.prefixes.end());
    known.prefixes.insert(builtIn.prefixes.begin(), builtIn.prefixes.end());
    const Triple goal = frontend::parseTriple(text, known);
    abbreviator_.emplace(known.prefixes);

    noteActivity("applying the rules");
    if (options_.entailment == Entailment::RdfsSaturate) {
      database_.saturated([&](rt::Dataset& data) {
        RuleKeeper::bringUpToDate(data, *database_.equipment, control_);
      });
    }
    InferredGraph inferred;
    if (!own.rules.empty()) inferred = inferFor(goal, own, database_, options_, control_);
    stated_ = database_.current()->successor(Terms::Shared);
    std::vector<TermId> cells;
    for (const Term& term : goal) cells.push_back(stated_->dictionary().intern(term.text()));
    entail();

    Theory theory{.widths = {3, 3}};
    theory.stepFor = [&](size_t /*relation*/, Cells triple) { return stepFor(triple); };
    theory.ways.push_back(
        {.relations = {kEntailed, kInferred}, .data = stated_.get(), .instances = presenceInGraph});
    addOwnWays(own, inferred, theory.ways);
    addEntailingWays(builtIn, theory.ways);

    Proof proof{.fact = stepFor(cells).text, .warnings = own.warnings};
    if (closure_) std::ranges::copy(closure_->inconsistencies, std::back_inserter(proof.warnings));
    const bool holds = inferred.data
                           ? LookUp(compiler_, *inferred.data, presenceInGraph).hasRowFor(cells)
                           : isEntailed(goal[1], cells);
    if (holds)
      proofs::prove(theory, inferred.data ? kInferred : kEntailed, cells, compiler_, proof);
    return proof;
  }

 private:
  /// All terms get their ids before, so that the graphs agree on them.
  void entail() {
    entailed_ = stated_;
    if (options_.entailment == Entailment::RdfsSaturate)
      entailed_ = stated_->saturatedView()->successor(Terms::Shared);
    if (options_.entailment != Entailment::Owl2Rl) return;
    for (const Term& term : owl::vocabulary()) stated_->dictionary().intern(term.text());
    closure_ = owl::closureOf(*stated_, {}, options_, database_.threads, compiler_.jit, control_,
                              owl::Auxiliaries::Kept);
    entailed_ = closure_->data->successor(Terms::Shared);
  }

  QueryAbout onEntailed(QueryAbout query) const {
    if (!closure_) return query;
    return [this, query = std::move(query)](const ir::Relation& wanted) {
      return owl::expanded(query(wanted), *closure_);
    };
  }

  bool isEntailed(const Term& predicate, Cells triple) {
    if (closure_ && (!predicate.view().isIri() || isOwlHelper(predicate.text()))) return false;
    return LookUp(compiler_, *entailed_, onEntailed(presenceInGraph)).hasRowFor(triple);
  }

  void addOwnWays(const WrittenRules& own, const InferredGraph& inferred, std::vector<Way>& ways) {
    for (const auto& [number, solutions] : inferred.solutions) {
      const ir::rules::Rule& rule = own.set.rules[number];
      addWays(rule.name.empty() ? "" : spell(Term::iri(rule.name).view()), own.rules[number],
              rule.head, solutions, {*inferred.data, kInferred, {kInferred}, speller()}, ways);
    }
  }

  void addEntailingWays(const WrittenRules& builtIn, std::vector<Way>& ways) {
    const Setting setting{*entailed_, kEntailed, {kEntailed, kInferred}, speller()};
    const size_t first = ways.size();
    for (size_t number = 0; number < builtIn.rules.size(); ++number) {
      const ir::rules::Rule& rule = builtIn.set.rules[number];
      const frontend::rules::WrittenRule& written = builtIn.rules[number];
      addWays(rule.name.substr(rule.name.rfind(':') + 1), written, rule.head,
              written.plainBody.value(), setting, ways);
    }
    for (Way& way : std::span(ways).subspan(first)) way.instances = onEntailed(way.instances);
  }

  std::string spell(TermView term) const {
    std::string text;
    abbreviator_->append(text, term);
    return text;
  }

  std::function<std::string(TermId)> speller() const {
    return [this](TermId term) { return spell(TermView(stated_->dictionary().text(term))); };
  }

  Proof::Step stepFor(Cells triple) const {
    Proof::Step step;
    std::vector<std::string> words;
    for (const TermId term : triple)
      words.push_back(spell(TermView(step.values.emplace_back(stated_->dictionary().text(term)))));
    if (step.values[1] == Term::iri(rdf::kType).text()) words[1] = "a";
    step.text = fmt::format("{}", fmt::join(words, " "));
    return step;
  }

  /// Its own, so that it can add terms, and so that no update comes between its queries.
  DatabaseState database_;
  QueryOptions options_;
  Compiler compiler_;
  RunControl& control_;
  std::optional<rt::Abbreviator> abbreviator_;
  std::shared_ptr<rt::Dataset> stated_, entailed_;
  std::shared_ptr<const owl::Closure> closure_;
};

}  // namespace
}  // namespace trivium::proofs

namespace trivium {

Proof why(const Database& database, const Source& triple, const QueryOptions& options,
          RunControl* control) {
  RunControl unwatched;
  RunControl& inForce = control ? *control : unwatched;
  const Checkpoints checkpoints(inForce);
  return blaming<QueryError>([&] {
    return proofs::TripleProver(*DatabaseState::of(database), options, inForce).prove(triple);
  });
}

}  // namespace trivium
