#include "driver/explain/findings.h"

#include <fmt/format.h>

#include <algorithm>

#include "driver/explain/figures.h"
#include "driver/explain/places.h"

namespace trivium::explain {
namespace {

using plan::Description;

/// A shorter run that has ended needs no explaining, and gives too few samples.
constexpr double kSecondsOfSlowRun = 0.1;
/// An estimate is far off if the rows are so many times as many, and enough to take some time.
constexpr double kFactorOfBadEstimate = 20;
constexpr double kRowsOfBadEstimate = 100'000;
constexpr size_t kMostFindingsOfKind = 3;

/// An operator in a run.
struct Measured {
  const Description* part;
  /// The nearest loop around it, if there is one.
  const Description* loop;
  uint64_t rowsIn, rowsOut;
};

class Examiner {
 public:
  Examiner(const plan::Program& program, const frontend::Lowered& query, const Analysis& analysis)
      : program_(program),
        analysis_(analysis),
        numbers_(numberOperators(program)),
        places_(query, program),
        spell_(spellingWith(query.prefixes)) {}

  Findings examine(const std::vector<Description>& steps) && {
    collect(steps, 1, nullptr);
    findTime();
    findProducts();
    findEstimates();
    return std::move(findings_);
  }

 private:
  const rt::Profile::OfOperator& recordOf(const Description& part) const {
    return analysis_.profile.operators[numbers_.at(part.op)];
  }

  void collect(const std::vector<Description>& parts, uint64_t rowsIn, const Description* loop) {
    for (const Description& part : parts) {
      if (part.step) steps_.push_back(&part);
      if (!part.op) {
        collect(part.parts, rowsIn, loop);
        continue;
      }
      const uint64_t rowsOut = recordOf(part).rows;
      operators_.push_back({&part, loop, rowsIn, rowsOut});
      collect(part.parts, rowsIn, loop);
      rowsIn = rowsOut;
      if (isLoop(*part.op)) loop = &part;
    }
  }

  Diagnostic& add(std::string kind, std::string message, const std::vector<Span>& places) {
    Diagnostic diagnostic{.message = std::move(message), .severity = Severity::Warning};
    if (!places.empty()) diagnostic.location = places_.locate(places.front());
    if (places.size() > 1) {
      diagnostic.related = places_.locate(places[1]);
      diagnostic.relatedLabel = "or this, which looks the same in the plan";
    }
    return findings_.all.emplace_back(Finding{std::move(kind), std::move(diagnostic)}).diagnostic;
  }

  static std::string quoted(const Description& part) {
    constexpr size_t kLongestQuote = 100;
    const size_t end = part.text.find(' ', kLongestQuote);
    return fmt::format("`{}{}`", part.text.substr(0, end), end == std::string::npos ? "" : " …");
  }

  /// Time goes to an operator, to finishing what a pipeline wrote, or to indexing the data.
  void findTime() {
    if (analysis_.seconds < kSecondsOfSlowRun && !analysis_.isPartial) return;
    const auto& resources = analysis_.profile.resources;
    double most = 0;
    const Description* slowest = nullptr;
    std::optional<ResourceId> resource;
    const auto consider = [&](double seconds, const Description* part,
                              std::optional<ResourceId> id) {
      if (seconds > most) std::tie(most, slowest, resource) = std::tie(seconds, part, id);
    };
    for (const Measured& each : operators_) consider(recordOf(*each.part).seconds, each.part, {});
    for (const Description* step : steps_) {
      for (const ResourceId id : step->resources)
        consider(resources[id].secondsFinishing, step, id);
    }
    for (ResourceId id = 0; id < resources.size(); ++id)
      consider(resources[id].secondsPreparing, nullptr, id);
    if (most == 0) return;

    const std::string share =
        fmt::format("{:.0f}% of the time", 100 * std::min(1.0, most / analysis_.seconds));
    if (slowest) findings_.marks[slowest].push_back(share);
    const std::string what =
        slowest ? quoted(*slowest) : "preparing " + nameOf(program_, *resource, spell_);
    add("time", fmt::format("{}, {}, went into {}", share, duration(most), what),
        resource ? places_.of(*resource) : places_.of(*slowest->op));
  }

  bool isProduct(const Measured& each) const {
    const plan::Operator& op = *each.part->op;
    if (!each.loop || !ignoresItsRow(op, program_) || each.rowsOut <= each.rowsIn) return false;
    // A run that is stopped may still be at the first row of the loops around.
    if (each.rowsIn <= 1 && !(analysis_.isPartial && op.expectedRuns > 1)) return false;
    const double toCome = analysis_.isPartial ? each.part->expectedRows.value_or(0) : 0;
    return std::max(static_cast<double>(each.rowsOut), toCome) >= kRowsOfLargeProduct;
  }

  static std::vector<Measured> largestOf(std::vector<Measured> all) {
    std::ranges::sort(all, std::greater(), &Measured::rowsOut);
    if (all.size() > kMostFindingsOfKind) all.resize(kMostFindingsOfKind);
    return all;
  }

  void findProducts() {
    std::vector<Measured> products;
    std::ranges::copy_if(operators_, std::back_inserter(products),
                         [&](const Measured& each) { return isProduct(each); });
    for (const auto& [part, loop, rowsIn, rowsOut] : largestOf(std::move(products))) {
      findings_.marks[part].emplace_back("a product");
      const std::vector<Span> own = places_.of(*part->op);
      const std::vector<Span> outer = places_.of(*loop->op);
      Diagnostic& finding =
          add("product",
              fmt::format("a product: {} starts anew for each row before it, and made {} from {}{}",
                          quoted(*part), counted(rowsOut, "row", "rows"), grouped(rowsIn), soFar()),
              own);
      finding.help = "check that the pattern shares a variable with the others";
      if (outer.empty() || own.empty() || own.front().offset == outer.front().offset) continue;
      finding.related = places_.locate(outer.front());
      finding.relatedLabel = "it is paired with each row of this";
    }
  }

  static bool isFarOff(const Measured& each) {
    const auto rows = static_cast<double>(each.rowsOut);
    return each.part->expectedRows && rows >= kRowsOfBadEstimate &&
           rows >= kFactorOfBadEstimate * *each.part->expectedRows;
  }

  /// Only too many rows count. Too few are what a LIMIT, an EXISTS or a stopped run leaves.
  void findEstimates() {
    // The loops within one that is far off only inherit its error.
    std::set<const Description*> inherit;
    std::set<const plan::Operator*> withinCause;
    std::vector<Measured> causes;
    for (const Measured& each : operators_) {
      const plan::Operator& op = *each.part->op;
      const bool isInherited = inherit.contains(each.loop) || withinCause.contains(&op);
      if (!isLoop(op) || !(isInherited || isFarOff(each))) continue;
      inherit.insert(each.part);
      // These only hand on the rows of their arms.
      if (isInherited || std::holds_alternative<plan::Branch>(op) ||
          std::holds_alternative<plan::Fallback>(op))
        continue;
      causes.push_back(each);
      plan::forEachOperator({&op, 1},
                            [&](const plan::Operator& nested) { withinCause.insert(&nested); });
    }
    for (const Measured& each : largestOf(std::move(causes))) {
      findings_.marks[each.part].emplace_back("far more rows than expected");
      add("estimate",
          fmt::format("an estimate was far off: {} gave {}{}, where {} were expected",
                      quoted(*each.part), counted(each.rowsOut, "row", "rows"), soFar(),
                      roughCount(*each.part->expectedRows)),
          places_.of(*each.part->op))
          .help = "the plan was chosen for far fewer rows; see whether the pattern can be narrowed";
    }
  }

  std::string_view soFar() const { return analysis_.isPartial ? " so far" : ""; }

  const plan::Program& program_;
  const Analysis& analysis_;
  std::map<const plan::Operator*, uint32_t> numbers_;
  Places places_;
  plan::Spelling spell_;
  std::vector<Measured> operators_;
  std::vector<const Description*> steps_;
  Findings findings_;
};

}  // namespace

bool ignoresItsRow(const plan::Operator& op, const plan::Program& program) {
  const auto* lookup = std::get_if<plan::Lookup>(&op);
  // Counts that are made anew for each row belong to it.
  return lookup && !program.resources[lookup->source].is<resource::Weights>() &&
         std::ranges::all_of(lookup->keys, [](const ir::Expr& key) { return key.getIf<Term>(); });
}

Findings findingsOf(const std::vector<Description>& steps, const plan::Program& program,
                    const frontend::Lowered& query, const Analysis& analysis) {
  return Examiner(program, query, analysis).examine(steps);
}

}  // namespace trivium::explain
