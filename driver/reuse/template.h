#pragma once

// A query that is lowered once, with parameters in the place of some of its constants.

#include "driver/reuse/plan_slot.h"
#include "driver/reuse/text_shape.h"

namespace trivium {

/// A text and its options, with all in them that may differ from one request to the next: first the
/// constants of the text, and then the parameters that it is given.
struct QueryRequest {
  QueryRequest(const Source& source, const QueryOptions& options);

  const Source& source;
  const QueryOptions& options;
  TextShape shape;
  /// As they are spelt.
  std::vector<std::string_view> values;
};

/// A request as IR, with the values of its parameters.
struct Instance {
  std::shared_ptr<const frontend::Lowered> lowered;
  std::optional<Entailment> entailment;
  std::shared_ptr<PlanSlot> slot = std::make_shared<PlanSlot>();
  /// Its parameters stand for constants that the planner could as well be told.
  bool isGeneral = false;
  Substitution arguments;
  /// Only if it is general: those of `lowered`, in the text of this request.
  std::vector<frontend::Mention> mentions;
};

/// Leaves nothing open but what the IR itself does.
Instance instanceOf(frontend::Lowered lowered, std::optional<Entailment> entailment);

class Template {
 public:
  /// Leaves nothing open. Throws as the front end does.
  Template(const QueryRequest& request, const rt::Dataset& data);
  /// With a parameter for each value that `isOpen`. Nothing unless that gives the very plan that
  /// `exact` has, once the values are put in.
  static std::optional<Template> general(const QueryRequest& request,
                                         const std::vector<bool>& isOpen, const Template& exact,
                                         const rt::Dataset& data);

  /// Whether the front end would make the same of it for this data.
  bool suits(const rt::Dataset& data) const;
  /// The request must differ from the first only in its open values. Nothing if one is malformed.
  std::optional<Instance> instanceFor(const QueryRequest& request) const;
  PlanSlot& slot() const { return *common_.slot; }

 private:
  struct Opening {
    /// Among the values of the request.
    size_t number;
    Term parameter;
    /// In the text that was lowered, unless it is a parameter of the request.
    std::optional<Span> span;
  };

  explicit Template(const rt::Dataset& data)
      : prefixesOfData_(data.prefixes()), kept_(data.keptRules()) {}
  Term valueOf(const Opening& opening, const QueryRequest& request) const;
  Span placeIn(const QueryRequest& request, Span span) const;

  Prefixes prefixesOfData_;
  /// What the data had under the names of TriAL-QL's inputs.
  std::map<std::string, frontend::Kept> relations_;
  std::shared_ptr<const rt::KeptRules> kept_;
  Instance common_;
  std::vector<Opening> openings_;
};

}  // namespace trivium
