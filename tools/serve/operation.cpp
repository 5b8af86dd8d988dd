#include "tools/serve/operation.h"

#include <nlohmann/json.hpp>

#include <algorithm>

#include "tools/serve/charset.h"
#include "tools/serve/fields.h"
#include "tools/serve/negotiation.h"
#include "trivium/editing/dialects.h"
#include "trivium/names.h"

namespace trivium::serve {
namespace {

Fields fieldsOf(const Request& request) {
  Fields fields;
  fields.addEncoded(request.queryString);
  if (request.method != "POST") return fields;
  const std::string type = essenceOf(request.header("content-type"));
  const std::string charset = parameterOf(request.header("content-type"), "charset");
  if (type == "application/x-www-form-urlencoded") {
    fields.addEncoded(request.body, charset);
  } else if (type == "application/sparql-query" || type == "application/sparql-update") {
    fields.emplace(type.substr(type.find('-') + 1), asUtf8(request.body, charset));
  } else {
    throw Refusal{415,
                  "post `application/sparql-query`, `application/sparql-update` or "
                  "`application/x-www-form-urlencoded`"};
  }
  return fields;
}

Language languageNamed(const std::string& name) {
  const auto found = std::ranges::find(dialects(), name, &Dialect::name);
  // The IR is not checked as the languages are, and makes promises that the engine relies on.
  if (found == dialects().end() || found->language == Language::Ir)
    throw Refusal{400, "`lang` must be sparql, rdfpath, trial, sparqal, cube or srl"};
  return found->language;
}

Entailment entailmentNamed(const std::string& name) {
  for (const auto& [known, entailment] : entailmentNames()) {
    if (known == name) return entailment;
  }
  throw Refusal{400, "`entail` must be none, rdfs, rdfs-saturate, rdfs-reformulate or owl2-rl"};
}

std::shared_ptr<const ValueTable> valuesIn(const std::string& text) {
  try {
    const nlohmann::json table = nlohmann::json::parse(text);
    return std::make_shared<ValueTable>(
        ValueTable{.variables = table.at("variables"), .rows = table.at("rows")});
  } catch (const nlohmann::json::exception&) {
    throw Refusal{
        400, R"(`values` must be JSON such as {"variables": ["x"], "rows": [["ex:a"], ["1"]]})"};
  }
}

void chooseInference(const Fields& fields, QueryOptions& options) {
  if (const auto name = fields.single("entail")) options.entailment = entailmentNamed(*name);
  if (const auto text = fields.single("rules")) options.rules.push_back({{"<rules>", *text}});
  const std::string stated = fields.single("stated").value_or("false");
  if (stated == "false") return;
  if (stated != "true") throw Refusal{400, "`stated` must be true or false"};
  options.entailment = Entailment::None;
  options.rules.clear();
}

}  // namespace

std::optional<Operation> operationIn(const Request& request, QueryOptions defaults) {
  const Fields fields = fieldsOf(request);
  const auto query = fields.single("query"), update = fields.single("update");
  if (query && update) throw Refusal{400, "the request has both a `query` and an `update`"};
  if (update && request.method != "POST") throw Refusal{405, "an update must be sent by POST"};
  if (!query && !update) {
    if (request.method == "POST") throw Refusal{400, "the request has no `query` and no `update`"};
    return std::nullopt;
  }
  // An update may be empty only if its name ends so.
  Operation operation{.isUpdate = update.has_value(),
                      .source = update ? Source{"update.ru", *update} : Source{"<query>", *query},
                      .options = std::move(defaults),
                      .download = fields.single("download")};
  QueryOptions& options = operation.options;
  if (const auto name = fields.single("lang")) options.language = languageNamed(*name);
  chooseInference(fields, options);
  if (const auto text = fields.single("values")) options.values = valuesIn(*text);
  for (const auto& [name, term] : fields) {
    if (name.starts_with('$')) options.parameters[name.substr(1)] = term;
  }
  GraphChoice graphs{fields.iris(update ? "using-graph-uri" : "default-graph-uri"),
                     fields.iris(update ? "using-named-graph-uri" : "named-graph-uri")};
  if (!graphs.merged.empty() || !graphs.named.empty()) options.dataset = std::move(graphs);
  return operation;
}

}  // namespace trivium::serve
