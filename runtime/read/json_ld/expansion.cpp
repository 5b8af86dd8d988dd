#include "runtime/read/json_ld/expansion.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"

namespace trivium::rt::json_ld {
namespace {

/// The items of an array, or else the value alone.
std::span<const Json> itemsOf(const Json& value) {
  return value.is_array() ? std::span<const Json>(value.get_ref<const Json::array_t&>())
                          : std::span(&value, 1);
}

/// Appends the value, or its items, to an array that may still be null.
void addAll(Json& array, Json value) {
  if (array.is_null()) array = Json::array();
  if (value.is_array()) {
    for (Json& item : value) array.push_back(std::move(item));
  } else if (!value.is_null()) {
    array.push_back(std::move(value));
  }
}

Json asArray(Json value) {
  Json array;
  addAll(array, std::move(value));
  return array;
}

Json objectOf(const char* key, Json value) {
  Json object;
  object[key] = std::move(value);
  return object;
}

Json asJson(const Name& name) { return name ? Json(*name) : Json(); }
bool isNodeObject(const Json& item) {
  return item.is_object() && !item.contains("@value") && !item.contains("@list");
}
bool isGraphObject(const Json& item) {
  return item.contains("@graph") && item.size() == 1 + item.count("@id") + item.count("@index");
}

Json expandValue(const Context& context, std::string_view property, const Json& value) {
  const Definition& term = context.definitionOf(property);
  const bool isName = term.type == "@id" || term.type == "@vocab";
  if (isName && value.is_string())
    return objectOf("@id", asJson(context.expand(value, term.type == "@vocab", true)));
  Json result = objectOf("@value", value);
  if (!term.type.empty() && !isName && term.type != "@none") {
    result["@type"] = term.type;
  } else if (value.is_string()) {
    if (Json language = term.language.value_or(context.language); !language.is_null())
      result["@language"] = std::move(language);
    if (Json direction = term.direction.value_or(context.direction); !direction.is_null())
      result["@direction"] = std::move(direction);
  }
  return result;
}

Json expandLanguageMap(const Context& context, const Definition& term, const Json& map) {
  Json values = Json::array();
  for (const auto& [language, texts] : map.items()) {
    for (const Json& text : itemsOf(texts)) {
      if (text.is_null()) continue;
      if (!text.is_string()) refuseValue("invalid language map value", text);
      Json& value = values.emplace_back(objectOf("@value", text));
      if (context.expand(language, true, false) != "@none") value["@language"] = language;
      if (Json direction = term.direction.value_or(context.direction); !direction.is_null())
        value["@direction"] = std::move(direction);
    }
  }
  return values;
}

/// Null if it has no value.
Json checkedValueObject(Json value) {
  const size_t tags = value.count("@language") + value.count("@direction");
  if (value.size() != 1 + tags + value.count("@index") + value.count("@type") ||
      (tags > 0 && value.contains("@type")))
    refuseValue("invalid value object", value);
  const Json type = value.value("@type", Json());
  if (type == "@json") return value;
  if (value["@value"].is_null()) return {};
  if (value.contains("@language") && !value["@value"].is_string())
    refuseValue("invalid language-tagged value", value["@value"]);
  if (value.contains("@type") && !(type.is_string() && isWellFormedIri(type.get<std::string>())))
    refuseValue("invalid typed value", type);
  return value;
}

/// What remains of an object whose entries are expanded. It is free if it is no property's value.
Json completed(Json result, bool isFree) {
  if (result.contains("@value")) {
    result = checkedValueObject(std::move(result));
  } else if (result.contains("@type")) {
    result["@type"] = asArray(std::move(result["@type"]));
  }
  if (result.contains("@set") || result.contains("@list")) {
    if (result.size() != 1 + result.count("@index"))
      refuseValue("invalid set or list object", result);
    if (result.contains("@set")) return std::move(result["@set"]);
  }
  const bool saysNothing = !isNodeObject(result) || result.size() == result.count("@id");
  return (result.size() == 1 && result.contains("@language")) || (isFree && saysNothing)
             ? Json()
             : std::move(result);
}

class Expander {
 public:
  Expander(const JsonLdFile& file, size_t fileBytes) : file_(file), contexts_(file, fileBytes) {}

  Expanded run(const Json& document) && {
    try {
      Json nodes = expand(contexts_.initial(), "", document);
      if (nodes.is_object() && nodes.size() == 1 && nodes.contains("@graph"))
        nodes = Json(std::move(nodes["@graph"]));
      outcome_.nodes = asArray(std::move(nodes));
    } catch (const Error& error) {
      Diagnostic placed = error.diagnostic();
      if (!placed.location)
        placed.message = fmt::format("`{}`, at `{}`: {}", file_.name,
                                     way_.empty() ? "/" : printable(way_), placed.message);
      throw Error(std::move(placed), error.failure());
    }
    return std::move(outcome_);
  }

 private:
  /// An object while its entries are expanded.
  struct Target {
    Json& result;
    std::string_view property;
    /// Types are expanded without the contexts that they bring.
    const Context& ofTypes;
    bool holdsJson;
  };

  /// If `work` throws, the way still leads to where it was.
  template <class Work>
  void below(std::string_view step, const Work& work) {
    const size_t length = way_.size();
    way_.append("/").append(step);
    work();
    way_.resize(length);
  }

  ContextPointer scoped(const ContextPointer& active, const Definition& term,
                        ContextProcessor::Mode mode) {
    return term.context ? contexts_.apply(active, *term.context, term.origin, mode) : active;
  }

  /// The property is empty at the top.
  Json expand(const ContextPointer& active, std::string_view property, const Json& element,
              bool isFromMap = false) {
    const Definition& term = active->definitionOf(property);
    if (element.is_object()) return expandObject(active, property, element, isFromMap);
    if (!element.is_array()) {
      if (element.is_null() || property.empty() || property == "@graph") return {};
      return expandValue(*scoped(active, term, {.overridesProtected = true}), property, element);
    }
    return expandArray(active, property, element, isFromMap, term.containers.contains("@list"));
  }

  Json expandArray(const ContextPointer& active, std::string_view property, const Json& array,
                   bool isFromMap, bool isList) {
    Json all = Json::array();
    for (size_t at = 0; at < array.size(); ++at) {
      below(std::to_string(at), [&] {
        const bool nests = isList && array[at].is_array();
        Json item = nests ? expandArray(active, property, array[at], isFromMap, true)
                          : expand(active, property, array[at], isFromMap);
        addAll(all,
               isList && item.is_array() ? objectOf("@list", std::move(item)) : std::move(item));
      });
    }
    return all;
  }

  static std::vector<const Json*> valuesOf(const Context& context, const Json& object,
                                           std::string_view keyword) {
    std::vector<const Json*> values;
    for (const auto& [key, value] : object.items()) {
      if (key == keyword || context.definitionOf(key).iri == keyword) values.push_back(&value);
    }
    return values;
  }

  Json expandObject(const ContextPointer& outer, std::string_view property, const Json& object,
                    bool isFromMap) {
    ContextPointer active = outer;
    if (active->previous && !isFromMap && valuesOf(*active, object, "@value").empty() &&
        (object.size() != 1 || valuesOf(*active, object, "@id").empty()))
      active = active->previous;
    active = scoped(active, outer->definitionOf(property), {.overridesProtected = true});
    if (object.contains("@context")) {
      below("@context",
            [&] { active = contexts_.apply(active, object["@context"], file_.base, {}); });
      if (property.empty()) notePrefixes(*active);
    }
    const ContextPointer ofTypes = active;
    std::optional<bool> holdsJson;
    for (const Json* types : valuesOf(*ofTypes, object, "@type")) {
      std::multiset<std::string> sorted;
      for (const Json& type : itemsOf(*types)) {
        if (type.is_string()) sorted.insert(type.get<std::string>());
      }
      for (const std::string& type : sorted)
        active = scoped(active, ofTypes->definitionOf(type), {.propagates = false});
      if (!holdsJson)
        holdsJson = types->is_string() && active->expand(*types, true, true) == "@json";
    }
    Json result = Json::object();
    addEntries(active, object, {result, property, *ofTypes, holdsJson.value_or(false)});
    return completed(std::move(result), property.empty() || property == "@graph");
  }

  void notePrefixes(const Context& context) {
    if (std::exchange(lastNoted_, &context) == &context) return;
    for (const auto& [term, definition] : context.terms) {
      if (definition->isPrefix && isWellFormedIri(definition->iri.value_or("")))
        outcome_.prefixes[term] = *definition->iri;
    }
    if (isWellFormedIri(context.vocabulary.value_or("")))
      outcome_.prefixes[""] = *context.vocabulary;
  }

  void addEntries(const ContextPointer& active, const Json& object, const Target& target) {
    for (const auto& [key, value] : object.get_ref<const Json::object_t&>()) {
      if (key == "@context") continue;
      const Name iri = active->expand(key, true, false);
      below(key, [&] {
        if (iri && isKeyword(*iri)) {
          addKeyword(active, key, *iri, value, target);
        } else if (iri && iri->find(':') != std::string::npos) {
          addProperty(active, key, *iri, value, target.result);
        } else if (!active->terms.contains(key)) {
          outcome_.unknownKeys.insert(key);
        }
      });
    }
  }

  void addKeyword(const ContextPointer& active, const std::string& key, const std::string& keyword,
                  const Json& value, const Target& target) {
    Json& result = target.result;
    if (target.property == "@reverse") refuse("invalid reverse property map", key);
    if (keyword == "@nest") return addNested(active, key, value, target);
    if (keyword == "@reverse") return addReverseMap(active, value, result);
    if (result.contains(keyword) && keyword != "@included" && keyword != "@type")
      refuse("colliding keywords", keyword);
    const auto require = [&](bool holds) {
      if (!holds) refuseValue(fmt::format("invalid {} value", keyword), value);
    };
    if (keyword == "@id") {
      require(value.is_string());
      result[keyword] = asJson(active->expand(value, false, true));
    } else if (keyword == "@type") {
      require(
          std::ranges::all_of(itemsOf(value), [](const Json& type) { return type.is_string(); }));
      const bool isSingle = value.is_string() && !result.contains(keyword);
      Json types = asArray(std::move(result[keyword]));
      for (const Json& type : itemsOf(value))
        types.push_back(asJson(target.ofTypes.expand(type, true, true)));
      result[keyword] = isSingle ? types.front() : types;
    } else if (keyword == "@graph") {
      result[keyword] = asArray(expand(active, "@graph", value));
    } else if (keyword == "@included") {
      Json nodes = asArray(expand(active, "@included", value));
      require(std::ranges::all_of(nodes, isNodeObject));
      addAll(result[keyword], std::move(nodes));
    } else if (keyword == "@list") {
      if (target.property.empty() || target.property == "@graph") return;
      result[keyword] = value.is_array() ? expandArray(active, target.property, value, false, true)
                                         : asArray(expand(active, target.property, value));
    } else if (keyword == "@set") {
      result[keyword] = expand(active, target.property, value);
    } else if (keyword == "@value") {
      require(target.holdsJson || value.is_primitive());
      result[keyword] = value;
    } else if (keyword == "@language" || keyword == "@index" || keyword == "@direction") {
      require(keyword == "@direction" ? isDirection(value) : value.is_string());
      result[keyword] = value;
    }
  }

  void addNested(const ContextPointer& active, const std::string& key, const Json& value,
                 const Target& target) {
    const ContextPointer inner =
        scoped(active, active->definitionOf(key), {.overridesProtected = true});
    for (const Json& nested : itemsOf(value)) {
      if (!nested.is_object() || !valuesOf(*inner, nested, "@value").empty())
        refuseValue("invalid @nest value", nested);
      addEntries(inner, nested, {target.result, key, target.ofTypes, target.holdsJson});
    }
  }

  static void addReversed(Json& result, const std::string& iri, Json values) {
    if (!std::ranges::all_of(values, isNodeObject))
      refuseValue("invalid reverse property value", values);
    addAll(result["@reverse"][iri], std::move(values));
  }

  void addReverseMap(const ContextPointer& active, const Json& value, Json& result) {
    if (!value.is_object()) refuseValue("invalid @reverse value", value);
    Json map = expand(active, "@reverse", value);
    for (const auto& [iri, values] : map.items()) {
      if (iri != "@reverse") {
        addReversed(result, iri, std::move(values));
        continue;
      }
      for (const auto& [forward, items] : values.items()) addAll(result[forward], std::move(items));
    }
  }

  void addProperty(const ContextPointer& active, const std::string& key, const std::string& iri,
                   const Json& value, Json& result) {
    const Definition& term = active->definitionOf(key);
    const auto& containers = term.containers;
    const bool isMap =
        containers.contains("@index") || containers.contains("@id") || containers.contains("@type");
    Json values;
    if (term.type == "@json") {
      values = objectOf("@value", value);
      values["@type"] = "@json";
    } else if (value.is_object() && containers.contains("@language")) {
      values = expandLanguageMap(*active, term, value);
    } else {
      values =
          value.is_object() && isMap ? expandMap(active, key, value) : expand(active, key, value);
    }
    if (values.is_null()) return;
    if (containers.contains("@list") && !values.contains("@list"))
      values = objectOf("@list", asArray(std::move(values)));
    values = asArray(std::move(values));
    if (containers.contains("@graph") && !isMap) {
      for (Json& each : values) each = objectOf("@graph", asArray(std::move(each)));
    }
    term.isReverse ? addReversed(result, iri, std::move(values))
                   : addAll(result[iri], std::move(values));
  }

  Json expandMap(const ContextPointer& active, const std::string& key, const Json& map) {
    const Definition& term = active->definitionOf(key);
    const bool isByType = term.containers.contains("@type"),
               isById = term.containers.contains("@id");
    Json all = Json::array();
    for (const auto& [index, value] : map.get_ref<const Json::object_t&>()) {
      ContextPointer inner = (isByType || isById) && active->previous ? active->previous : active;
      if (isByType) inner = scoped(inner, inner->definitionOf(index), {});
      Json items;
      below(index, [&] { items = asArray(expand(inner, key, value, true)); });
      const Name meaning = active->expand(index, true, true);
      for (Json& item : items) {
        if (term.containers.contains("@graph") && !isGraphObject(item))
          item = objectOf("@graph", asArray(std::move(item)));
        if (meaning == "@none") continue;
        if (isById && !item.contains("@id"))
          item["@id"] = asJson(active->expand(index, false, true));
        if (isByType && isNodeObject(item)) addAll(item["@type"], asJson(meaning));
        if (term.index.empty()) continue;
        if (item.contains("@value")) refuseValue("invalid value object", item);
        addAll(item[active->expand(term.index, true, false).value_or("")],
               expandValue(*active, term.index, index));
      }
      addAll(all, std::move(items));
    }
    return all;
  }

  const JsonLdFile& file_;
  ContextProcessor contexts_;
  Expanded outcome_;
  const Context* lastNoted_ = nullptr;
  /// From the top of the document to what is being expanded.
  std::string way_;
};

}  // namespace

Expanded expand(const Json& document, const JsonLdFile& file, size_t fileBytes) {
  return Expander(file, fileBytes).run(document);
}

}  // namespace trivium::rt::json_ld
