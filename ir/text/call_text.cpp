#include "ir/text/call_text.h"

#include <fmt/core.h>

#include "support/overloaded.h"
#include "support/url.h"

namespace trivium::ir {
namespace {

std::string quoted(const std::string& text) { return " " + Term::string(text).text(); }

std::string quoted(const std::vector<std::string>& texts) {
  std::string all;
  for (const std::string& text : texts) all += quoted(text);
  return all;
}

std::string wordsOf(const JsonStep& step) {
  const auto bound = [](std::optional<int64_t> at) { return at ? std::to_string(*at) : "_"; };
  return std::visit(Overloaded{[](const std::string& key) { return quoted(key); },
                               [](int64_t index) { return fmt::format(" {}", index); },
                               [](json_step::Every) { return std::string(" every"); },
                               [&](json_step::Range range) {
                                 return fmt::format(" range {} {}", bound(range.from),
                                                    bound(range.to));
                               }},
                    step);
}

std::string wordsOf(const ApiCall& api) {
  std::string text = (api.isCached ? "api" : "api uncached") + quoted(api.url);
  for (const JsonPath& path : api.paths) {
    text += " (at";
    for (const JsonStep& step : path) text += wordsOf(step);
    text += ")";
  }
  return text;
}

std::string wordsOf(const EndpointCall& remote) {
  std::string text = fmt::format("endpoint given{} select{} where", quoted(remote.given),
                                 quoted(remote.variables));
  for (size_t i = 0; i < remote.terms.size(); ++i)
    text += quoted(remote.pattern[i]) + " " + remote.terms[i].text();
  return text + quoted(remote.pattern.back());
}

JsonStep parseStep(Tokens& words) {
  if (words.atString()) return words.string();
  if (words.skip("every")) return json_step::Every{};
  if (!words.skip("range")) return words.number<int64_t>("a step");
  const auto bound = [&] {
    return words.skip("_") ? std::nullopt : std::optional(words.number<int64_t>("a position"));
  };
  return json_step::Range{bound(), bound()};
}

ApiCall parseApi(Tokens& words) {
  ApiCall api{.isCached = !words.skip("uncached")};
  api.url = words.string();
  if (!originOf(api.url)) words.failHere("this is no http or https URL with a fixed, plain host");
  while (words.skip("(")) {
    words.expect("at");
    JsonPath& path = api.paths.emplace_back();
    while (!words.skip(")")) path.push_back(parseStep(words));
  }
  return api;
}

EndpointCall parseEndpoint(Tokens& words) {
  EndpointCall remote;
  words.expect("given");
  while (words.atString()) remote.given.push_back(words.string());
  words.expect("select");
  while (words.atString()) remote.variables.push_back(words.string());
  words.expect("where");
  remote.pattern.push_back(words.string());
  while (words.atTerm()) {
    remote.terms.push_back(words.term());
    remote.pattern.push_back(words.string());
  }
  return remote;
}

}  // namespace

std::string print(const ExternalCall& call) {
  return (call.isSilent ? "silent " : "") +
         std::visit([](const auto& target) { return wordsOf(target); }, call.target);
}

ExternalCall parseCall(Tokens& words) {
  const bool isSilent = words.skip("silent");
  if (words.skip("api")) return {parseApi(words), isSilent};
  if (!words.skip("endpoint")) words.failExpecting("`api` or `endpoint`");
  return {parseEndpoint(words), isSilent};
}

}  // namespace trivium::ir
