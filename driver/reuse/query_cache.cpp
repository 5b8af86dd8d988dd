#include "driver/reuse/query_cache.h"

#include "support/text.h"

namespace trivium {
namespace {

constexpr size_t kLongestRemembered = size_t{16} << 10;
/// Each is tried with a parse of its own, and a longer list of constants is better as a table.
constexpr size_t kMostOpenValues = 12;

class Key {
 public:
  explicit Key(size_t room) { text.reserve(room); }

  void add(std::string_view piece) {
    add(piece.size());
    text += piece;
  }
  template <class Number>
    requires std::is_arithmetic_v<Number> || std::is_enum_v<Number>
  void add(Number number) {
    text.append(reinterpret_cast<const char*>(&number), sizeof number);
  }
  template <class T>
  void add(const std::optional<T>& value) {
    add(value.has_value());
    if (value) add(*value);
  }
  void add(const std::pair<const std::string, std::string>& entry) {
    addAll(entry.first, entry.second);
  }
  void add(const GraphChoice& graphs) {
    addEach(graphs.merged);
    addEach(graphs.named);
  }
  void add(const RuleText& rules) {
    addAll(rules.source.name, rules.source.text, rules.isFromFile);
  }
  void addAll(const auto&... parts) { (add(parts), ...); }
  void addEach(const auto& items) {
    add(items.size());
    for (const auto& item : items) add(item);
  }

  std::string text;
};

bool mentionsImports(const Source& source) {
  return asciiLower(source.text).find("imports") != std::string::npos;
}

/// Nothing if what the text means may depend on more, such as on files.
std::optional<std::string> keyOfFamily(const QueryRequest& request) {
  // All fields are named, so that a new one cannot be forgotten.
  const auto& [language, baseIri, isFromFile, prefixes, parameters, relations, format, entailment,
               memoryLimit, optimize, disabledPasses, fixpoints, reduce, tier, joins, cubePlan,
               services, network, dataset, rules, mayImport, defaultGraphs, mergesAllGraphs, values,
               schemaFile] = request.options;
  const auto mayReadFiles = [mayImport = mayImport](const RuleText& each) {
    return (each.isFromFile || mayImport) && mentionsImports(each.source);
  };
  if (request.source.text.size() > kLongestRemembered || isFromFile || values ||
      (mayImport && mentionsImports(request.source)) ||
      (relations && language.value_or(Language::Trial) == Language::Trial) ||
      std::ranges::any_of(rules, mayReadFiles))
    return std::nullopt;
  constexpr size_t kUsualOptions = 256;
  Key key(request.source.text.size() + kUsualOptions);
  key.addAll(request.shape.skeleton, request.source.name, language, baseIri, format, entailment,
             memoryLimit, optimize, fixpoints, reduce, tier, joins, cubePlan, services, dataset,
             mergesAllGraphs);
  key.addEach(defaultGraphs);
  key.addEach(prefixes);
  key.addEach(disabledPasses);
  key.addEach(rules);
  if (schemaFile) key.addAll(schemaFile->name, schemaFile->text);
  for (const auto& [name, value] : parameters) key.add(name);
  return std::move(key.text);
}

std::string keyOfTemplate(const std::string& ofFamily, const QueryRequest& request,
                          const std::vector<bool>& isOpen) {
  Key key(ofFamily.size() + request.source.text.size());
  key.add(ofFamily);
  for (size_t i = 0; i < isOpen.size(); ++i)
    key.add(isOpen[i] ? std::nullopt : std::optional(request.values[i]));
  return std::move(key.text);
}

}  // namespace

std::vector<bool> QueryCache::Family::openValues() const {
  std::vector<bool> isOpen(values.size());
  for (size_t i = 0; i < values.size(); ++i) isOpen[i] = values[i] == Value::Open;
  return isOpen;
}

std::optional<Instance> QueryCache::find(const std::string& key, const QueryRequest& request,
                                         const rt::Dataset& data) {
  const std::shared_ptr<const Template> known = templates_.find(key);
  return known && known->suits(data) ? known->instanceFor(request) : std::nullopt;
}

std::optional<Instance> QueryCache::knownInstanceOf(const QueryRequest& request,
                                                    const rt::Dataset& data) {
  const std::optional<std::string> key = keyOfFamily(request);
  const std::shared_ptr<const Family> family = key ? families_.find(*key) : nullptr;
  if (!key || !family) return std::nullopt;
  const std::vector<bool> isOpen = family->openValues();
  std::optional<Instance> found = find(keyOfTemplate(*key, request, isOpen), request, data);
  if (found || std::ranges::count(isOpen, true) == 0) return found;
  return find(keyOfTemplate(*key, request, std::vector<bool>(isOpen.size())), request, data);
}

QueryCache::Family QueryCache::learnt(Family family, const QueryRequest& request,
                                      const Template& exact, const rt::Dataset& data) {
  for (size_t i = 0; i < family.values.size(); ++i) {
    if (family.values[i] != Family::Value::Steady || family.firstValues[i] == request.values[i])
      continue;
    std::vector<bool> isOpen = family.openValues();
    isOpen[i] = true;
    const size_t tried =
        family.values.size() - std::ranges::count(family.values, Family::Value::Steady);
    family.values[i] = tried < kMostOpenValues && Template::general(request, isOpen, exact, data)
                           ? Family::Value::Open
                           : Family::Value::Fixed;
  }
  return family;
}

Instance QueryCache::instanceOf(const QueryRequest& request, const rt::Dataset& data) {
  if (std::optional<Instance> known = knownInstanceOf(request, data)) return *std::move(known);
  Template exact(request, data);
  const std::optional<std::string> key = keyOfFamily(request);
  if (!key) return exact.instanceFor(request).value();

  const std::shared_ptr<const Family> known = families_.find(*key);
  const auto family = std::make_shared<const Family>(
      known ? learnt(*known, request, exact, data)
            : Family{{request.values.begin(), request.values.end()},
                     std::vector(request.values.size(), Family::Value::Steady),
                     exact.slot().lastSeconds});
  families_.put(*key, family);
  std::vector<bool> isOpen = family->openValues();
  std::optional<Template> general;
  if (std::ranges::count(isOpen, true) > 0)
    general = Template::general(request, isOpen, exact, data);
  if (!general) isOpen.assign(isOpen.size(), false);
  const auto made =
      std::make_shared<const Template>(general ? *std::move(general) : std::move(exact));
  made->slot().lastSeconds = family->lastSeconds;
  templates_.put(keyOfTemplate(*key, request, isOpen), made);
  return made->instanceFor(request).value();
}

}  // namespace trivium
