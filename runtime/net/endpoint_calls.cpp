// Calls of SPARQL endpoints. Known bindings go along as VALUES, many to a request.

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "runtime/net/remote_endpoint.h"
#include "support/triple_terms.h"
#include "support/url.h"

namespace trivium::rt {
namespace {

constexpr size_t kBindingsPerRequest = 200;

/// A blank node matches nothing elsewhere, and nor does an IRI that SPARQL cannot spell. An IRI
/// that no one uses still finds the solutions that leave the variable unbound.
std::string sendable(TermView term) {
  const auto isLocal = [](TermView each) {
    const std::string_view iri = each.isLiteral() ? each.datatype() : each.text();
    return each.isBlank() || iri.find('\\') != std::string_view::npos;
  };
  if (!anyPlainTermIn(term, isLocal)) return std::string(term.text());
  return fmt::format("<urn:x-trivium:local:{}>", percentEncoded(term.text()));
}

class EndpointCallee final : public Callee {
 public:
  EndpointCallee(ExternalCall call, Services& services, EvaluationContext& context)
      : call_(std::move(call)),
        remote_(std::get<EndpointCall>(call_.target)),
        services_(services),
        context_(context) {}

  void announce(std::span<const Arguments> all) override {
    std::map<TermId, std::set<Arguments>> byEndpoint;
    for (const Arguments& arguments : all) {
      if (!rows_.contains(arguments) && !failed_.contains(arguments.front()))
        byEndpoint[arguments.front()].insert(arguments);
    }
    for (const auto& [endpoint, wanted] : byEndpoint) {
      try {
        ask(urlOf(endpoint), wanted);
      } catch (const Error& error) {
        services_.control.throwIfCancelled();
        if (!call_.isSilent) throw;
        failed_.insert(endpoint);
        services_.traffic.noteFailure(error.diagnostic());
      }
    }
  }

  const CallRows& rowsFor(const Arguments& arguments) override {
    announce({&arguments, 1});
    return failed_.contains(arguments.front()) ? emptySolution_ : rows_.at(arguments);
  }

 private:
  /// Ours, by those of the endpoint.
  using Blanks = std::map<Term, Term>;
  /// Arguments that bind the same variables, by the texts that are sent for those.
  struct Batch {
    std::vector<std::string> variables;
    std::map<std::vector<std::string>, Arguments> bindings;
    RemoteSolutions solutions;
  };

  std::string urlOf(TermId endpoint) const {
    if (endpoint == TermId::Unbound || !termOf(endpoint).isIri()) {
      throw Error({.message = "the endpoint of SERVICE is not bound to an IRI",
                   .location = call_.location});
    }
    const std::string iri = termOf(endpoint).content();
    std::string url = asciiUrl(iri.substr(0, iri.find('#')));
    services_.client.origins().require(url, call_.location);
    return url;
  }

  TermView termOf(TermId term) const { return TermView(context_.terms().text(term)); }

  void ask(const std::string& url, const std::set<Arguments>& wanted) {
    RemoteEndpoint endpoint(url, services_, call_.location);
    std::vector<Batch> batches = batchesOf(wanted, kBindingsPerRequest);
    send(endpoint, batches);
    // A label means the same node within one answer only.
    const auto hasLocalLabels = [](const Batch& batch) {
      return batch.solutions.answersWithLocalLabels > 0;
    };
    if (std::ranges::count_if(batches, hasLocalLabels) > 1) {
      if (std::vector<Batch> fewer = batchesOf(wanted, wanted.size());
          fewer.size() < batches.size()) {
        batches = std::move(fewer);
        send(endpoint, batches);
      }
    }
    for (const Batch& batch : batches) {
      if (batch.solutions.answersWithLocalLabels <= 1) continue;
      endpoint.fail(
          {.failure = "the answer comes only in parts, across which blank nodes cannot be matched",
           .help = "leave them out of the result with a subquery or a FILTER inside the SERVICE"});
    }
    for (const Batch& batch : batches) remember(batch, lastingBlanks_[url]);
  }

  std::vector<Batch> batchesOf(const std::set<Arguments>& wanted, size_t mostBindings) const {
    std::vector<Batch> batches;
    std::map<std::vector<std::string>, size_t> latest;
    for (const Arguments& arguments : wanted) {
      std::vector<std::string> variables, texts;
      for (size_t i = 0; i < remote_.given.size(); ++i) {
        if (arguments[1 + i] == TermId::Unbound) continue;
        variables.push_back(remote_.given[i]);
        texts.push_back(sendable(termOf(arguments[1 + i])));
      }
      if (!latest.contains(variables) ||
          batches[latest[variables]].bindings.size() == mostBindings) {
        latest[variables] = batches.size();
        batches.push_back({variables});
      }
      batches[latest[variables]].bindings.emplace(std::move(texts), arguments);
    }
    return batches;
  }

  void send(RemoteEndpoint& endpoint, std::vector<Batch>& batches) const {
    std::string pattern;
    for (size_t i = 0; i < remote_.terms.size(); ++i)
      pattern += remote_.pattern[i] + sendable(remote_.terms[i].view());
    pattern += remote_.pattern.back();
    std::vector<std::vector<std::vector<std::string>>> rows(batches.size());
    std::vector<RemoteGroup> groups;
    for (size_t at = 0; at < batches.size(); ++at) {
      for (const auto& [texts, arguments] : batches[at].bindings) rows[at].push_back(texts);
      groups.push_back({batches[at].variables, rows[at], pattern, remote_.variables});
    }
    std::vector<RemoteSolutions> found = endpoint.solve(groups);
    for (size_t at = 0; at < batches.size(); ++at) batches[at].solutions = std::move(found[at]);
  }

  void remember(const Batch& batch, Blanks& lasting) {
    for (const auto& [texts, arguments] : batch.bindings) rows_.try_emplace(arguments);
    Blanks ofBatch;
    const auto ownNode = [&](const Term& term) {
      Blanks& blanks = hasLastingLabel(term) ? lasting : ofBatch;
      if (!blanks.contains(term)) blanks.emplace(term, Term::blank(context_.freshBlankLabel()));
      return blanks.at(term);
    };
    const auto local = [&](const Term& term) {
      return withBlankNodesReplaced(term.view(), ownNode);
    };
    for (const Solution& solution : batch.solutions.all) {
      std::vector<std::string> texts;
      texts.reserve(batch.variables.size());
      for (const std::string& name : batch.variables)
        texts.push_back(solution.contains(name) ? solution.at(name).text() : "");
      const auto asked = batch.bindings.find(texts);
      if (asked == batch.bindings.end()) continue;
      CallRows& rows = rows_.at(asked->second);
      ++rows.count;
      // The caller has the cells that it sent, and those may have had a stand-in.
      for (const std::string& name : remote_.variables) {
        const bool isNews =
            solution.contains(name) && std::ranges::count(batch.variables, name) == 0;
        rows.cells.push_back(isNews ? context_.terms().intern(local(solution.at(name)).text())
                                    : TermId::Unbound);
      }
    }
  }

  const ExternalCall call_;
  const EndpointCall& remote_;
  Services& services_;
  EvaluationContext& context_;
  const CallRows emptySolution_{std::vector(remote_.variables.size(), TermId::Unbound), 1};
  std::map<Arguments, CallRows> rows_;
  std::set<TermId> failed_;
  /// By the URL of their endpoint.
  std::map<std::string, Blanks> lastingBlanks_;
};

}  // namespace

std::unique_ptr<Callee> makeEndpointCallee(ExternalCall call, Services& services,
                                           EvaluationContext& context) {
  return std::make_unique<EndpointCallee>(std::move(call), services, context);
}

}  // namespace trivium::rt
