#include "runtime/read/json_ld/term_definer.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/iri.h"

namespace trivium::rt::json_ld {
namespace {

constexpr size_t kLongestChainOfTerms = 256;
/// Beside that of copying one.
constexpr size_t kEffortOfDefining = 10;

bool isAnyOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

bool isIriOrBlank(const Name& name) { return name && (isAbsoluteIri(*name) || isBlankName(*name)); }

std::set<std::string, std::less<>> containersIn(const Json& value) {
  std::set<std::string, std::less<>> all;
  for (const Json& each : value.is_array() ? value : Json::array({value})) {
    if (!each.is_string() ||
        !isAnyOf(each.get<std::string>(),
                 {"@graph", "@id", "@index", "@language", "@list", "@set", "@type"}))
      refuseValue("invalid container mapping", value);
    all.insert(each.get<std::string>());
  }
  const size_t others = all.size() - all.count("@set") - all.count("@graph");
  const bool fitsGraph =
      !all.contains("@graph") || others == all.count("@id") + all.count("@index");
  if (all.empty() || others > 1 || !fitsGraph || (all.contains("@list") && all.size() > 1))
    refuseValue("invalid container mapping", value);
  return all;
}

class TermDefiner {
 public:
  TermDefiner(Context& context, const Json& local, const std::string& origin,
              bool overridesProtected, ContextProcessor& processor)
      : context_(context),
        local_(local),
        origin_(origin),
        overridesProtected_(overridesProtected),
        processor_(processor) {}

  void define(const std::string& term) {
    const auto [state, isNew] = isDefined_.try_emplace(term, false);
    if (!isNew && !state->second) refuse("cyclic IRI mapping", term);
    if (!isNew) return;
    if (++depth_ > kLongestChainOfTerms)
      exceedLimit(
          fmt::format("more than {} terms are defined one by the other", kLongestChainOfTerms));
    processor_.spend(kEffortOfDefining);
    checkName(term);
    if (!looksLikeKeyword(term) || term == "@type") replace(term);
    state->second = true;
    --depth_;
  }

 private:
  void checkName(const std::string& term) const {
    if (term.empty()) refuse("invalid term definition", "a term is empty");
    if (!isKeyword(term)) return;
    const Json& value = local_[term];
    const bool isSetOfTypes = term == "@type" && value.is_object() && !value.empty() &&
                              value.value("@container", Json("@set")) == "@set" &&
                              value.size() == value.count("@container") + value.count("@protected");
    if (!isSetOfTypes) refuse("keyword redefinition", term);
  }

  void replace(const std::string& term) {
    const auto old = context_.terms.extract(term);
    std::optional<Definition> made = definitionOf(term);
    if (!overridesProtected_ && old && old.mapped()->isProtected) {
      if (made) {
        made->isProtected = true;
        made->origin = old.mapped()->origin;
      }
      if (made != *old.mapped()) refuse("protected term redefinition", term);
    }
    if (made) context_.terms[term] = std::make_shared<Definition>(*std::move(made));
  }

  /// It first defines the terms of this context that the name depends on.
  Name expand(const std::string& name) {
    if (looksLikeKeyword(name)) return context_.expand(name, true, false);
    if (local_.contains(name)) define(name);
    const size_t colon = name.find(':', 1);
    if (colon != std::string::npos && !isBlankName(name) && name.compare(colon + 1, 2, "//") != 0 &&
        local_.contains(name.substr(0, colon)))
      define(name.substr(0, colon));
    return context_.expand(name, true, false);
  }

  /// Nothing if the term is to be passed over.
  std::optional<Definition> definitionOf(const std::string& term) {
    const Json& written = local_[term];
    if (!written.is_null() && !written.is_string() && !written.is_object())
      refuseValue("invalid term definition", written);
    const Json value = written.is_object() ? written : Json{{"@id", written}};
    for (const auto& [key, entry] : value.items()) {
      if (!isAnyOf(key, {"@id", "@reverse", "@container", "@context", "@direction", "@index",
                         "@language", "@nest", "@prefix", "@protected", "@type"}))
        refuse("invalid term definition", fmt::format("`{}` has the entry `{}`", term, key));
    }
    const Json isProtected = value.value("@protected", local_.value("@protected", Json(false)));
    if (!isProtected.is_boolean()) refuseValue("invalid @protected value", isProtected);
    Definition made{.isReverse = value.contains("@reverse"),
                    .isProtected = isProtected.get<bool>()};
    if (value.contains("@type")) made.type = typeIn(value["@type"]);

    const Json target = value.value(made.isReverse ? "@reverse" : "@id", Json(term));
    if (!target.is_string() && (made.isReverse || !target.is_null()))
      refuseValue("invalid IRI mapping", target);
    if (target.is_string() && looksLikeKeyword(target.get<std::string>()) &&
        !isKeyword(target.get<std::string>()))
      return std::nullopt;
    if (made.isReverse) {
      addReverse(made, value);
    } else if (target == term) {
      made.iri = ownIriOf(term);
    } else if (!target.is_null()) {
      addIri(made, term, target, written.is_string());
    }
    addContainers(made, value);
    addOptions(made, term, value);
    return made;
  }

  std::string typeIn(const Json& value) {
    const Name type = value.is_string() ? expand(value) : Name();
    if (!type || !(isAnyOf(*type, {"@id", "@json", "@none", "@vocab"}) || isAbsoluteIri(*type)))
      refuseValue("invalid type mapping", value);
    return *type;
  }

  void addReverse(Definition& made, const Json& value) {
    const Json container = value.value("@container", Json());
    if (value.contains("@id") || value.contains("@nest") ||
        !(container.is_null() || container == "@set" || container == "@index"))
      refuseValue("invalid reverse property", value);
    made.iri = expand(value["@reverse"]);
    if (!isIriOrBlank(made.iri)) refuseValue("invalid IRI mapping", value["@reverse"]);
  }

  void addIri(Definition& made, const std::string& term, const std::string& target, bool isSimple) {
    made.iri = expand(target);
    if (made.iri == "@context") refuse("invalid keyword alias", term);
    if (!isIriOrBlank(made.iri) && !isKeyword(made.iri.value_or("")))
      refuse("invalid IRI mapping", target);
    const bool hasSlash = term.find('/') != std::string::npos;
    if (hasSlash || term.find(':', 1) < term.size() - 1) {
      isDefined_[term] = true;
      if (expand(term) != made.iri)
        refuse("invalid IRI mapping", fmt::format("`{}` is another IRI itself", term));
    }
    made.isPrefix = isSimple && !hasSlash && term.find(':') == std::string::npos &&
                    (isBlankName(*made.iri) ||
                     std::string_view(":/?#[]@").find(made.iri->back()) != std::string_view::npos);
  }

  Name ownIriOf(const std::string& term) {
    if (const size_t colon = term.find(':', 1); colon != std::string::npos) {
      const std::string prefix = term.substr(0, colon);
      if (isBlankName(term) || term.compare(colon + 1, 2, "//") == 0) return term;
      if (local_.contains(prefix)) define(prefix);
      const Name& start = context_.definitionOf(prefix).iri;
      return start ? *start + term.substr(colon + 1) : term;
    }
    if (term == "@type") return term;
    if (!context_.vocabulary)
      refuse("invalid IRI mapping",
             fmt::format("`{}` has no `@id`, and there is no `@vocab`", term));
    return *context_.vocabulary + term;
  }

  void addContainers(Definition& made, const Json& value) {
    if (value.contains("@container") && !(made.isReverse && value["@container"].is_null()))
      made.containers = containersIn(value["@container"]);
    if (made.containers.contains("@type")) {
      if (made.type.empty()) made.type = "@id";
      if (!isAnyOf(made.type, {"@id", "@vocab"})) refuse("invalid type mapping", made.type);
    }
    if (!value.contains("@index")) return;
    const Json& index = value["@index"];
    if (!made.containers.contains("@index") || !index.is_string() ||
        !isAbsoluteIri(expand(index).value_or("")))
      refuseValue("invalid term definition", value);
    made.index = index;
  }

  void addOptions(Definition& made, const std::string& term, const Json& value) {
    if (value.contains("@context")) {
      processor_.check(context_, value["@context"], origin_);
      made.context.emplace(value["@context"]);
      made.origin = origin_;
    }
    if (const auto language = value.find("@language");
        language != value.end() && !value.contains("@type")) {
      if (!language->is_null() && !language->is_string())
        refuseValue("invalid language mapping", *language);
      made.language.emplace(*language);
    }
    if (const auto direction = value.find("@direction");
        direction != value.end() && !value.contains("@type")) {
      if (!direction->is_null() && !isDirection(*direction))
        refuseValue("invalid base direction", *direction);
      made.direction.emplace(*direction);
    }
    if (const auto nest = value.find("@nest"); nest != value.end()) {
      if (!nest->is_string() || (isKeyword(nest->get<std::string>()) && *nest != "@nest"))
        refuseValue("invalid @nest value", *nest);
      made.nest = *nest;
    }
    if (const auto prefix = value.find("@prefix"); prefix != value.end()) {
      if (!prefix->is_boolean()) refuseValue("invalid @prefix value", *prefix);
      made.isPrefix = *prefix;
      if (term.find_first_of(":/") != std::string::npos ||
          (made.isPrefix && isKeyword(made.iri.value_or(""))))
        refuse("invalid term definition", fmt::format("`{}` cannot be a prefix", term));
    }
  }

  Context& context_;
  const Json& local_;
  const std::string& origin_;
  bool overridesProtected_;
  ContextProcessor& processor_;
  /// False while it is being defined.
  std::map<std::string, bool> isDefined_;
  size_t depth_ = 0;
};

}  // namespace

void defineTerms(Context& context, const Json& local, const std::string& origin,
                 bool overridesProtected, ContextProcessor& processor) {
  TermDefiner definer(context, local, origin, overridesProtected, processor);
  for (const auto& [key, value] : local.items()) {
    if (!isAnyOf(key, {"@base", "@direction", "@import", "@language", "@propagate", "@protected",
                       "@version", "@vocab"}))
      definer.define(key);
  }
}

}  // namespace trivium::rt::json_ld
