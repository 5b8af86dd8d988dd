#include "runtime/net/remote_endpoint.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <iterator>

#include "support/triple_terms.h"
#include "support/url.h"

namespace trivium::rt {
namespace {

/// Servers and proxies refuse much longer ones.
constexpr size_t kLongestUrl = 2000;
constexpr std::string_view kResultTypes =
    "application/sparql-results+json, application/sparql-results+xml;q=0.9";
constexpr std::string_view kAskForLess =
    "ask it for less: put a selective pattern before the SERVICE, or a LIMIT in a subquery inside";

bool hasLocalLabel(const Solution& solution) {
  return std::ranges::any_of(solution, [](const auto& cell) {
    return anyPlainTermIn(cell.second.view(), [](TermView term) {
      return term.isBlank() && !hasLastingLabel(Term::blank(term.escapedContent()));
    });
  });
}

RemoteSolutions ofOneAnswer(std::vector<Solution> solutions) {
  const bool hasLocalLabels = std::ranges::any_of(solutions, hasLocalLabel);
  return {std::move(solutions), hasLocalLabels ? 1U : 0U};
}

void gather(RemoteSolutions& whole, RemoteSolutions part) {
  std::ranges::move(part.all, std::back_inserter(whole.all));
  whole.answersWithLocalLabels += part.answersWithLocalLabels;
}

std::string sortedQuery(const RemoteGroup& group) {
  std::string query = fmt::format("SELECT * WHERE {{\n{}}}", group.text());
  if (!group.outputs.empty()) query += fmt::format(" ORDER BY ?{}", fmt::join(group.outputs, " ?"));
  // Terms of equal value, such as 1 and 1.0, would otherwise tie.
  for (const std::string& name : group.outputs)
    query += fmt::format(" STR(?{0}) LANG(?{0}) DATATYPE(?{0})", name);
  return query;
}

size_t countDistinct(std::vector<Solution>& solutions) {
  std::ranges::sort(solutions);
  size_t count = 0;
  for (size_t at = 0; at < solutions.size(); ++at)
    count += at == 0 || solutions[at] != solutions[at - 1] ? 1 : 0;
  return count;
}

}  // namespace

std::string RemoteGroup::text() const {
  std::string text;
  if (!variables.empty()) {
    text = fmt::format("VALUES (?{}) {{\n", fmt::join(variables, " ?"));
    for (const std::vector<std::string>& row : rows)
      text += fmt::format("({})\n", fmt::join(row, " "));
    text += "}\n";
  }
  return text.append(pattern) + "\n";
}

// Virtuoso gives the node's id in its store.
bool hasLastingLabel(const Term& blank) { return blank.text().starts_with("_:nodeID://"); }

std::vector<RemoteSolutions> RemoteEndpoint::solve(std::span<const RemoteGroup> groups) {
  std::vector<HttpRequest> requests;
  requests.reserve(groups.size());
  for (const RemoteGroup& group : groups)
    requests.push_back(requestFor(fmt::format("SELECT * WHERE {{\n{}}}", group.text())));
  std::vector<Reply> replies(groups.size());
  services_.client.fetch(requests, [&](size_t number, HttpAnswer answer) {
    replies[number] = read(std::move(answer));
  });
  std::vector<RemoteSolutions> found;
  for (size_t at = 0; at < groups.size(); ++at) {
    Reply reply = std::move(replies[at]);
    found.push_back(reply.answer.cut == Cut::None ? ofOneAnswer(std::move(reply.solutions))
                    : groups[at].rows.size() > 1  ? inHalves(groups[at])
                                                  : inPages(groups[at], reply));
  }
  return found;
}

void RemoteEndpoint::fail(const HttpAnswer& answer) const {
  const Error error = answer.error("SERVICE", url_, location_);
  if (error.failure() == Failure::Limit) throw LimitError(error.diagnostic());
  throw DataError(error.diagnostic());
}

HttpRequest RemoteEndpoint::requestFor(const std::string& query) const {
  HttpRequest request{url_, kResultTypes};
  const std::string form = "query=" + percentEncoded(query);
  if (url_.size() + form.size() < kLongestUrl) {
    request.url += (url_.find('?') == std::string::npos ? '?' : '&') + form;
  } else {
    request.form = form;
  }
  return request;
}

RemoteEndpoint::Reply RemoteEndpoint::read(HttpAnswer answer) const {
  if (answer.failure && answer.cut == Cut::None) fail(answer);
  const std::string body = std::exchange(answer.body, {});
  Reply reply{std::move(answer), body.size()};
  try {
    reply.solutions = readSolutions(body);
  } catch (const Error& error) {
    fail({.failure = reply.answer.failure.value_or(error.what())});
  }
  if (reply.answer.cut == Cut::RowLimit && reply.solutions.size() < reply.answer.mostRows)
    reply.answer = {};
  reply.answer.help = kAskForLess;
  return reply;
}

RemoteEndpoint::Reply RemoteEndpoint::ask(const std::string& query) {
  Reply reply = read(services_.client.fetch(requestFor(query)));
  if (reply.answer.cut == Cut::Aborted) fail(reply.answer);
  return reply;
}

uint64_t RemoteEndpoint::count(const std::string& group) {
  std::string name = "rows";
  while (group.find(name) != std::string::npos) name += '_';
  const Reply reply = ask(fmt::format("SELECT (COUNT(*) AS ?{}) WHERE {{\n{}}}", name, group));
  if (reply.answer.cut == Cut::Partial) fail(reply.answer);
  if (reply.solutions.size() == 1 && reply.solutions.front().contains(name)) {
    const std::string digits = reply.solutions.front().at(name).view().content();
    uint64_t rows = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), rows);
    if (error == std::errc() && end == digits.data() + digits.size()) return rows;
  }
  fail({.failure = "the answer is only a part, and the endpoint does not count the whole",
        .help = kAskForLess});
}

RemoteSolutions RemoteEndpoint::inHalves(const RemoteGroup& group) {
  std::array halves = {group, group};
  halves[0].rows = group.rows.first(group.rows.size() / 2);
  halves[1].rows = group.rows.subspan(group.rows.size() / 2);
  RemoteSolutions whole;
  for (RemoteSolutions& half : solve(halves)) gather(whole, std::move(half));
  return whole;
}

/// Nothing promises that pages fit together, so they are checked against the endpoint's counts.
RemoteSolutions RemoteEndpoint::inPages(const RemoteGroup& group, const Reply& cut) {
  const size_t pageRows = cut.solutions.size();
  if (cut.answer.cut == Cut::Aborted || pageRows == 0) fail(cut.answer);
  const uint64_t rows = count(group.text());
  const uint64_t mostBytes = services_.options.mostBytes.value_or(HttpRequest().mostBytes);
  if (rows / pageRows > mostBytes / cut.bytes) {
    fail({.failure = fmt::format("its {} rows would take more than {} bytes", rows, mostBytes),
          .raisedBy = "--service-max-size SIZE"});
  }
  std::string query = sortedQuery(group);
  // Virtuoso, whose header this is, refuses a late page unless a subquery does the sorting.
  if (cut.answer.cut == Cut::RowLimit) query = fmt::format("SELECT * WHERE {{ {{ {} }} }}", query);
  RemoteSolutions whole;
  for (bool hasMore = true; hasMore && whole.all.size() < rows;) {
    Reply page = ask(fmt::format("{} LIMIT {} OFFSET {}", query, pageRows, whole.all.size()));
    hasMore = !page.solutions.empty();
    gather(whole, ofOneAnswer(std::move(page.solutions)));
  }
  // The caller refuses those, and their rows cannot be compared.
  if (whole.answersWithLocalLabels > 1) return whole;
  // Pages that overlap bring a row twice.
  const size_t distinct = countDistinct(whole.all);
  if (whole.all.size() != rows || rows < pageRows ||
      (distinct < rows &&
       distinct != count(fmt::format("{{ SELECT DISTINCT * WHERE {{\n{}}} }}", group.text())))) {
    fail({.failure = fmt::format(
              "the answer is only a part, and its pages do not add up to the {} rows that the "
              "endpoint counts",
              rows),
          .help = kAskForLess});
  }
  return whole;
}

}  // namespace trivium::rt
