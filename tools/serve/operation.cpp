#include "tools/serve/operation.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "support/iri.h"
#include "support/text.h"
#include "support/url.h"
#include "tools/serve/charset.h"
#include "tools/serve/negotiation.h"
#include "trivium/editing/dialects.h"
#include "trivium/names.h"

namespace trivium::serve {
namespace {

class Fields : public std::multimap<std::string, std::string> {
 public:
  void addEncoded(std::string form, const std::string& charset = "") {
    std::ranges::replace(form, '+', ' ');
    std::istringstream pairs(form);
    for (std::string pair; std::getline(pairs, pair, '&');) {
      const size_t equals = std::min(pair.find('='), pair.size());
      emplace(
          percentDecoded(pair.substr(0, equals)),
          asUtf8(percentDecoded(pair.substr(std::min(equals + 1, pair.size())), true), charset));
    }
  }

  std::optional<std::string> single(const std::string& name) const {
    if (count(name) > 1)
      throw Refusal{400, fmt::format("the request has more than one `{}`", name)};
    return contains(name) ? std::optional(find(name)->second) : std::nullopt;
  }

  /// Some clients send an empty one for none.
  std::vector<std::string> iris(const std::string& name) const {
    std::vector<std::string> all;
    for (auto [each, end] = equal_range(name); each != end; ++each) {
      const std::string& iri = each->second;
      if (iri.empty()) continue;
      if (!isAbsoluteIri(iri) || findMalformedUtf8(iri))
        throw Refusal{400, fmt::format("`{}` is not an absolute IRI", name)};
      all.push_back(iri);
    }
    return all;
  }
};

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
  if (const auto name = fields.single("entail")) options.entailment = entailmentNamed(*name);
  for (const auto& [name, term] : fields) {
    if (name.starts_with('$')) options.parameters[name.substr(1)] = term;
  }
  GraphChoice graphs{fields.iris(update ? "using-graph-uri" : "default-graph-uri"),
                     fields.iris(update ? "using-named-graph-uri" : "named-graph-uri")};
  if (!graphs.merged.empty() || !graphs.named.empty()) options.dataset = std::move(graphs);
  return operation;
}

}  // namespace trivium::serve
