#include "driver/reuse/template.h"

#include <algorithm>

#include "driver/query/planning.h"
#include "driver/query/translate.h"
#include "ir/rename.h"
#include "ir/terms.h"
#include "ir/text/print.h"
#include "ir/traverse.h"
#include "trivium/editing/dialects.h"

namespace trivium {
namespace {

constexpr std::string_view kOpeningStem = "trivium_constant_";

bool isOpenOperand(const ir::Operand& operand) {
  const auto* term = std::get_if<Term>(&operand);
  return term && isParameter(*term);
}

/// A pattern is checked, and searched for, by what it says.
bool hasOpenPattern(const ir::Expr& expr) {
  const auto* call = expr.getIf<ir::Call>();
  if (!call) return false;
  const auto isOpen = [](const ir::Expr& each) {
    return each.getIf<Term>() && isParameter(*each.getIf<Term>());
  };
  const bool takesPattern =
      call->function == Function::Regex || call->function == Function::Replace;
  return (takesPattern && std::ranges::any_of(std::span(call->arguments).subspan(1), isOpen)) ||
         std::ranges::any_of(call->arguments, hasOpenPattern);
}

/// No one plan suits all predicates. And a message would quote the text that was lowered.
bool mayServeAnyValues(const frontend::Lowered& lowered) {
  bool serves = lowered.warnings.empty() && !lowered.query.plan.makesCalls();
  ir::forEachPlan(lowered.query.plan, [&](const ir::Plan& part) {
    if (const auto* op = part.getIf<ir::Scan>()) serves &= !isOpenOperand(op->predicate);
    if (const auto* op = part.getIf<ir::Filter>()) serves &= !hasOpenPattern(op->condition);
    if (const auto* op = part.getIf<ir::Extend>()) serves &= !hasOpenPattern(op->value);
    if (const auto* op = part.getIf<ir::Fixpoint>())
      serves &= !op->maxRounds || !op->maxRounds->warning;
    if (const auto* op = part.getIf<ir::Slice>()) serves &= !op->counts;
    serves &= part.getIf<ir::Loop>() == nullptr;
  });
  return serves;
}

std::string normalTextOf(const Instance& instance) {
  ir::Query query = instance.lowered->query;
  query.plan = ir::mapTerms(
      query.plan, [&](const Term& term) { return substituted(term, instance.arguments); });
  return ir::print(ir::withCanonicalNames(optimized(query, ir::UnknownData(), {}), false));
}

}  // namespace

Instance instanceOf(frontend::Lowered lowered, std::optional<Entailment> entailment) {
  Instance instance{.entailment = entailment, .arguments = lowered.arguments};
  instance.lowered = std::make_shared<frontend::Lowered>(std::move(lowered));
  return instance;
}

QueryRequest::QueryRequest(const Source& source, const QueryOptions& options)
    : source(source), options(options), shape(shapeOf(source.text)) {
  values.reserve(shape.constants.size() + options.parameters.size());
  for (const auto [offset, length] : shape.constants)
    values.push_back(std::string_view(source.text).substr(offset, length));
  for (const auto& [name, value] : options.parameters) values.emplace_back(value);
}

Template::Template(const QueryRequest& request, const rt::Dataset& data) : Template(data) {
  QueryOptions options = request.options;
  frontend::Lowered lowered = translateFor(data, request.source, options, &relations_);
  common_ = instanceOf(std::move(lowered), options.entailment);
}

std::optional<Template> Template::general(const QueryRequest& request,
                                          const std::vector<bool>& isOpen, const Template& exact,
                                          const rt::Dataset& data) {
  const Instance& model = exact.common_;
  const std::string& text = request.source.text;
  const Language language = dialectOf(text, request.options.language).language;
  if (language == Language::Ir || text.find(kOpeningStem) != std::string::npos ||
      !mayServeAnyValues(*model.lowered) ||
      !readsTriplesAsHeld(model.lowered->query, data, model.entailment))
    return std::nullopt;

  Template made(data);
  made.relations_ = exact.relations_;
  Source source{request.source.name};
  QueryOptions options = withKeptRules(request.options, data);
  options.prefixes.insert(data.prefixes().begin(), data.prefixes().end());
  // Also the customary ones that the query relies on.
  options.prefixes.insert(model.lowered->prefixes.begin(), model.lowered->prefixes.end());
  frontend::Postponement later;
  size_t number = 0, copied = 0;
  for (const auto [offset, length] : request.shape.constants) {
    if (!isOpen[number++]) continue;
    const std::string name = std::string(kOpeningStem) + std::to_string(number);
    source.text.append(text, copied, offset - copied).append(" ");
    made.openings_.push_back(
        {number - 1, parameterNamed(name), Span{source.text.size(), name.size() + 1}});
    source.text.append("$" + name + " ");
    later.parameters.insert(name);
    copied = offset + length;
  }
  source.text.append(text, copied);
  for (const auto& [name, value] : request.options.parameters) {
    if (!isOpen[number++]) continue;
    made.openings_.push_back({number - 1, parameterNamed(name)});
    later.parameters.insert(name);
    options.parameters.erase(name);
  }
  try {
    made.common_ = {.lowered = std::make_shared<frontend::Lowered>(
                        translateForLater(source, options, later, data)),
                    .entailment = model.entailment,
                    .isGeneral = true};
  } catch (const Error& error) {
    if (error.failure() != Failure::Input) throw;
    return std::nullopt;
  }
  const std::optional<Instance> instance = made.instanceFor(request);
  const bool isFaithful = instance && mayServeAnyValues(*instance->lowered) &&
                          normalTextOf(*instance) == normalTextOf(model);
  return isFaithful ? std::optional(std::move(made)) : std::nullopt;
}

bool Template::suits(const rt::Dataset& data) const {
  const auto isAsBefore = [&](const auto& asked) {
    return keptRelationsOf(data)(asked.first) == asked.second;
  };
  return prefixesOfData_ == data.prefixes() && std::ranges::all_of(relations_, isAsBefore) &&
         (kept_ == data.keptRules() || *kept_ == *data.keptRules());
}

Term Template::valueOf(const Opening& opening, const QueryRequest& request) const {
  const std::string_view text = request.values[opening.number];
  frontend::Options options{.baseIri = request.options.baseIri};
  if (!text.ends_with('>') && text.find(':') != std::string_view::npos)
    options.prefixes = common_.lowered->prefixes;
  return frontend::parseTerm({"", std::string(text)}, options);
}

Span Template::placeIn(const QueryRequest& request, Span span) const {
  const auto moved = [&](size_t offset) {
    size_t result = offset;
    for (const auto& [number, parameter, own] : openings_) {
      if (!own || offset < own->offset) continue;
      const Span theirs = request.shape.constants[number];
      const size_t end = own->offset + own->length;
      // A blank follows each parameter.
      result = offset < end ? theirs.offset
                            : theirs.offset + theirs.length + (std::max(offset, end + 1) - end - 1);
    }
    return result;
  };
  const size_t first = moved(span.offset);
  return span.length == 0 ? Span() : Span{first, moved(span.offset + span.length) - first};
}

std::optional<Instance> Template::instanceFor(const QueryRequest& request) const {
  Instance instance = common_;
  if (!instance.isGeneral) return instance;
  try {
    for (const Opening& opening : openings_)
      instance.arguments.emplace(opening.parameter, valueOf(opening, request));
  } catch (const Error& error) {
    if (error.failure() != Failure::Input) throw;
    return std::nullopt;
  }
  instance.mentions = instance.lowered->mentions;
  for (auto& [role, term, span] : instance.mentions) {
    if (term && isParameter(*term)) term = Term(substituted(*term, instance.arguments));
    span = placeIn(request, span);
  }
  return instance;
}

}  // namespace trivium
