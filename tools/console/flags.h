#pragma once

// The flags that `trivium` and executables have in common, and the means to declare others. Each
// flag refers to the variable that it sets.

#include <algorithm>
#include <utility>

#include "tools/console/arguments.h"
#include "tools/console/usage.h"
#include "trivium/names.h"

namespace trivium::cli {

using Action = std::function<void(const std::string&)>;

Flags operator+(Flags first, const Flags& second);

template <class Text>
Action storeIn(Text& text) {
  return [&text](const std::string& word) { text = word; };
}

Flag switchFlag(const std::string& name, bool& target, const std::string& summary,
                bool value = true);
/// Refuses all words but the `known` ones.
Flag wordFlag(const std::string& name, const Words& known, const std::string& summary,
              const Action& take);

template <class Target, class Choice = Target>
Flag choiceFlag(const std::string& name, Target& chosen, const Names<Choice>& choices,
                const std::string& summary) {
  Words words;
  words.reserve(choices.size());
  for (const auto& choice : choices) words.push_back(choice.first);
  return wordFlag(name, words, summary, [&chosen, words, choices](const std::string& word) {
    chosen = choices[std::ranges::find(words, word) - words.begin()].second;
  });
}

/// What stands before and after the `=` of a flag's value. Refuses it if `equals` is no position.
std::pair<std::string, std::string> splitAt(size_t equals, const std::string& word,
                                            std::string_view flag, std::string_view example);
std::string withoutBrackets(const std::string& iri);
/// Without a leading `?` or `$`.
std::string parameterNameIn(const std::string& word);

Flag parameterFlag(Arguments& arguments);
Flag valuesFlag(Arguments& arguments);
/// Which graphs are the default graph.
Flags graphFlags(QueryOptions& options);
Flag prefixFlag(Arguments& arguments);
Flag formatFlag(QueryOptions& options);
/// How files are read.
Flags readingFlags(Arguments& arguments);
/// Which files, and how.
Flags fileFlags(Arguments& arguments);
/// Files or a store.
Flags dataFlags(Arguments& arguments);
/// Where the result goes, and in which format.
Flags resultFlags(Arguments& arguments);
/// Threads and limits.
Flags resourceFlags(Arguments& arguments);
Flag statsFlag(Arguments& arguments);
Flag warningsFlag();
/// What SERVICE and LOAD may reach.
Flags networkFlags(Arguments& arguments);
/// A part of `reconcile`.
void attachHeaders(Arguments& arguments);

/// Once all words are parsed: checks the above against each other, and fills in what follows.
void reconcile(Arguments& arguments);

}  // namespace trivium::cli
