#include "runtime/read/json_ld/context.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/read/bytes/scan.h"
#include "runtime/read/json_ld/term_definer.h"
#include "support/iri.h"

namespace trivium::rt::json_ld {
namespace {

constexpr size_t kDeepestContexts = 32, kMostKnownContexts = 1024;
/// In terms that are defined or copied, beyond some for each byte of the file.
constexpr size_t kLeastEffort = 5'000'000, kEffortPerByte = 50;

}  // namespace

bool isKeyword(std::string_view name) {
  static constexpr std::string_view kKeywords[] = {
      "@base",   "@container", "@context", "@direction", "@graph",     "@id",
      "@import", "@included",  "@index",   "@json",      "@language",  "@list",
      "@nest",   "@none",      "@prefix",  "@propagate", "@protected", "@reverse",
      "@set",    "@type",      "@value",   "@version",   "@vocab"};
  return name.starts_with('@') && std::ranges::binary_search(kKeywords, name);
}

bool looksLikeKeyword(std::string_view name) {
  return name.size() > 1 && name.front() == '@' &&
         std::ranges::all_of(name.substr(1), isAsciiLetter);
}

bool isWellFormedIri(std::string_view name) {
  return isAbsoluteIri(name) && !hasByte(name, kEscapedInIri) && name.find('#') == name.rfind('#');
}

bool isDirection(const Json& value) { return value == "ltr" || value == "rtl"; }

const Definition& Context::definitionOf(std::string_view term) const {
  static const Definition kNothing;
  const auto found = terms.find(term);
  return found == terms.end() ? kNothing : *found->second;
}

Name Context::expand(const std::string& name, bool useVocabulary, bool useBase) const {
  if (looksLikeKeyword(name)) return isKeyword(name) ? Name(name) : std::nullopt;
  if (const auto found = terms.find(name); found != terms.end()) {
    const Name& iri = found->second->iri;
    if (useVocabulary || (iri && isKeyword(*iri))) return iri;
  }
  if (const size_t colon = name.find(':', 1); colon != std::string::npos) {
    if (isBlankName(name) || name.compare(colon + 1, 2, "//") == 0) return name;
    const Definition& prefix = definitionOf(std::string_view(name).substr(0, colon));
    if (prefix.iri && prefix.isPrefix) return *prefix.iri + name.substr(colon + 1);
    if (isAbsoluteIri(name)) return name;
  }
  if (useVocabulary && vocabulary) return *vocabulary + name;
  return useBase && base ? resolveIri(*base, name) : name;
}

ContextProcessor::ContextProcessor(const JsonLdFile& file, size_t fileBytes)
    : initial_(std::make_shared<Context>(Context{.base = file.base})),
      remote_(file),
      effortLeft_(kLeastEffort + kEffortPerByte * fileBytes) {}

void ContextProcessor::spend(size_t terms) {
  if (terms > effortLeft_)
    exceedLimit("the contexts define their terms again too often for the size of the file");
  effortLeft_ -= terms;
}

ContextPointer ContextProcessor::apply(const ContextPointer& active, const Json& local,
                                       const std::string& origin, Mode mode) {
  if (known_.size() > kMostKnownContexts) known_.clear();
  ContextPointer& known = known_[{active, local.dump(), origin, mode}];
  if (known) return known;
  spend(active->terms.size());
  Context result = *active;
  if (local.is_object() && local.contains("@propagate")) {
    if (!local["@propagate"].is_boolean())
      refuseValue("invalid @propagate value", local["@propagate"]);
    mode.propagates = local["@propagate"];
  }
  if (!mode.propagates && !result.previous) result.previous = active;
  applyAll(result, local, origin, mode);
  return known = std::make_shared<Context>(std::move(result));
}

void ContextProcessor::check(const Context& soFar, const Json& scoped, const std::string& origin) {
  spend(soFar.terms.size());
  Context trial = soFar;
  applyAll(trial, scoped, origin, {.overridesProtected = true, .isTrial = true});
}

void ContextProcessor::applyAll(Context& result, const Json& local, const std::string& origin,
                                Mode mode) {
  if (++depth_ > kDeepestContexts)
    exceedLimit(fmt::format("contexts lie within each other more than {} deep", kDeepestContexts));
  for (const Json& each : local.is_array() ? local : Json::array({local})) {
    spend(1);
    if (each.is_string()) {
      applyRemote(result, resolveIri(origin, each.get<std::string>()), origin, mode);
    } else if (each.is_object()) {
      applyObject(result, each, origin, mode);
    } else if (each.is_null()) {
      const auto isProtected = [](const auto& term) { return term.second->isProtected; };
      if (!mode.overridesProtected && std::ranges::any_of(result.terms, isProtected))
        refuse("invalid context nullification", "it would drop protected terms");
      result = {.base = initial_->base, .previous = mode.propagates ? nullptr : result.previous};
    } else {
      refuseValue("invalid local context", each);
    }
  }
  --depth_;
}

void ContextProcessor::applyRemote(Context& result, const std::string& url,
                                   const std::string& origin, Mode mode) {
  const bool isOpen = std::ranges::count(open_, url) > 0;
  if (isOpen && mode.isTrial) return;
  if (isOpen) refuse("recursive context inclusion", url);
  open_.push_back(url);
  applyAll(result, remote_.at(url, origin), url, mode);
  open_.pop_back();
}

void ContextProcessor::applyObject(Context& result, Json local, const std::string& origin,
                                   Mode mode) {
  if (local.contains("@version") && local["@version"] != 1.1)
    refuseValue("invalid @version value", local["@version"]);
  if (local.contains("@import")) {
    if (!local["@import"].is_string()) refuseValue("invalid @import value", local["@import"]);
    const Json& imported =
        remote_.at(resolveIri(origin, local["@import"].get<std::string>()), origin);
    if (!imported.is_object()) refuseValue("invalid remote context", imported);
    if (imported.contains("@import"))
      refuse("invalid context entry", "an imported context has an `@import`");
    for (const auto& [key, value] : imported.items()) local.emplace(key, value);
  }
  applySettings(result, local);
  defineTerms(result, local, origin, mode.overridesProtected, *this);
}

void ContextProcessor::applySettings(Context& result, const Json& local) const {
  if (const auto base = local.find("@base"); base != local.end() && open_.empty()) {
    if (!base->is_null() &&
        !(base->is_string() && (result.base || isAbsoluteIri(base->get<std::string>()))))
      refuseValue("invalid base IRI", *base);
    result.base =
        base->is_null() ? Name() : resolveIri(result.base.value_or(""), base->get<std::string>());
  }
  if (const auto vocabulary = local.find("@vocab"); vocabulary != local.end()) {
    if (!vocabulary->is_null() && !vocabulary->is_string())
      refuseValue("invalid vocab mapping", *vocabulary);
    result.vocabulary = vocabulary->is_null() ? Name() : result.expand(*vocabulary, true, true);
  }
  if (const auto language = local.find("@language"); language != local.end()) {
    if (!language->is_null() && !language->is_string())
      refuseValue("invalid default language", *language);
    result.language = *language;
  }
  if (const auto direction = local.find("@direction"); direction != local.end()) {
    if (!direction->is_null() && !isDirection(*direction))
      refuseValue("invalid base direction", *direction);
    result.direction = *direction;
  }
  for (const char* flag : {"@propagate", "@protected"}) {
    if (!local.value(flag, Json(true)).is_boolean())
      refuseValue(fmt::format("invalid {} value", flag), local[flag]);
  }
}

}  // namespace trivium::rt::json_ld
