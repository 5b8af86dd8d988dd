// Calls of JSON APIs: from terms to a URL, and from its document to rows.

#include <deque>
#include <set>

#include "runtime/net/json_document.h"
#include "runtime/net/services.h"
#include "support/url.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kLargestDocument = uint64_t{16} << 20;

/// Whether the segment of the path around `offset` would make a server look elsewhere.
bool isInDotSegment(std::string_view url, size_t offset) {
  const std::string_view path = url.substr(0, url.find('?'));
  if (offset > path.size()) return false;
  const size_t start = path.rfind('/', offset - 1) + 1;
  const std::string segment = percentDecoded(path.substr(start, path.find('/', offset) - start));
  return segment == "." || segment == "..";
}

class ApiCallee final : public Callee {
 public:
  ApiCallee(ExternalCall call, Services& services, QueryTerms& terms)
      : call_(std::move(call)),
        api_(std::get<ApiCall>(call_.target)),
        services_(services),
        terms_(terms) {}

  void announce(std::span<const Arguments> all) override {
    if (!api_.isCached) return;
    std::set<std::string> urls;
    for (const Arguments& arguments : all) {
      if (auto url = urlFor(arguments); url && !services_.documents.contains(*url))
        urls.insert(*std::move(url));
    }
    std::vector<HttpRequest> requests;
    requests.reserve(urls.size());
    for (const std::string& url : urls) requests.push_back(requestFor(url));
    services_.client.fetch(requests, [&](size_t number, HttpAnswer answer) {
      services_.documents[requests[number].url].answer = std::move(answer);
    });
  }

  const CallRows& rowsFor(const Arguments& arguments) override {
    const std::optional<std::string> url = urlFor(arguments);
    if (!url) return rowsOf(withoutUrl_);
    if (!api_.isCached) {
      return rowsOf(uncached_.emplace_back(read(services_.client.fetch(requestFor(*url)), *url)));
    }
    if (!services_.documents.contains(*url)) announce({&arguments, 1});
    Services::Document& document = services_.documents.at(*url);
    if (std::exchange(document.wasRead, true)) ++services_.traffic.cacheHits;
    if (!outcomes_.contains(*url)) outcomes_.emplace(*url, read(document.answer, *url));
    return rowsOf(outcomes_.at(*url));
  }

 private:
  struct Outcome {
    CallRows rows;
    std::optional<Diagnostic> failure;
    /// Then nothing is known of what the API has, which even a silent call should tell.
    bool wasBusy = false;
  };

  std::optional<std::string> urlFor(const Arguments& arguments) const {
    std::string url;
    std::vector<size_t> filled;
    std::string_view rest = api_.url;
    for (const TermId argument : arguments) {
      if (argument == TermId::Unbound) return std::nullopt;
      const TermView term(terms_.text(argument));
      if (term.isBlank() || term.isTriple()) return std::nullopt;
      const size_t hole = rest.find(kPlaceholder);
      url += asciiUrl(rest.substr(0, hole));
      filled.push_back(url.size());
      url += percentEncoded(term.content());
      rest.remove_prefix(hole + kPlaceholder.size());
    }
    url += asciiUrl(rest);
    url = url.substr(0, url.find('#'));
    for (const size_t offset : filled) {
      if (isInDotSegment(url, offset)) return std::nullopt;
    }
    return url;
  }

  static HttpRequest requestFor(const std::string& url) {
    return {.url = url,
            .accept = "application/json",
            .mostBytes = kLargestDocument,
            .staysInOrigin = true};
  }

  const CallRows& rowsOf(const Outcome& outcome) {
    if (!outcome.failure) return outcome.rows;
    if (services_.needsEveryCall && !call_.isSilent) {
      Diagnostic why = *outcome.failure;
      if (why.help.empty()) why.help = "write `SERVICE SILENT` to let the update go on without it";
      throw DataError(std::move(why));
    }
    if (!call_.isSilent || outcome.wasBusy) services_.traffic.noteFailure(*outcome.failure);
    return outcome.rows;
  }

  Outcome failed(Diagnostic why) const {
    if (!call_.isSilent) return {{}, std::move(why)};
    return {{std::vector(api_.paths.size(), TermId::Unbound), 1}, std::move(why)};
  }

  Outcome read(const HttpAnswer& answer, std::string_view url) {
    const auto failedBy = [&](const HttpAnswer& cause) {
      Outcome outcome = failed(cause.error("the request", url, call_.location).diagnostic());
      outcome.wasBusy = cause.isBusy;
      return outcome;
    };
    if (answer.failure) return failedBy(answer);
    const std::optional<JsonDocument> document = JsonDocument::parse(answer.body);
    if (!document) return failedBy({.failure = "the answer is not JSON"});
    std::vector<std::vector<TermId>> choices;
    for (const JsonPath& path : api_.paths) {
      std::vector<TermId>& terms = choices.emplace_back();
      for (const Term& term : document->termsAt(path)) terms.push_back(terms_.intern(term.text()));
      if (terms.empty() && !call_.isSilent) return {};
      if (terms.empty()) terms.push_back(TermId::Unbound);
    }
    return {productOf(choices)};
  }

  /// No list is empty.
  CallRows productOf(const std::vector<std::vector<TermId>>& choices) const {
    CallRows rows;
    std::vector<size_t> chosen(choices.size());
    for (bool hasMore = true; hasMore; ++rows.count) {
      services_.control.throwIfCancelled();
      for (size_t i = 0; i < choices.size(); ++i) rows.cells.push_back(choices[i][chosen[i]]);
      hasMore = false;
      for (size_t i = choices.size(); i-- > 0 && !hasMore;) {
        chosen[i] = (chosen[i] + 1) % choices[i].size();
        hasMore = chosen[i] > 0;
      }
    }
    return rows;
  }

  const ExternalCall call_;
  const ApiCall& api_;
  Services& services_;
  QueryTerms& terms_;
  const Outcome withoutUrl_ =
      failed({.message = "a variable of the URL is unbound or a blank node, or makes a segment of "
                         "its path `.` or `..`",
              .location = call_.location});
  std::map<std::string, Outcome> outcomes_;
  std::deque<Outcome> uncached_;
};

}  // namespace

std::unique_ptr<Callee> makeApiCallee(ExternalCall call, Services& services, QueryTerms& terms) {
  return std::make_unique<ApiCallee>(std::move(call), services, terms);
}

}  // namespace trivium::rt
