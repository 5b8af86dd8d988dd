include(Antlr)

# The part that executables hold too, without ANTLR.
trivium_library(names
  SOURCES
    parse_term.cpp settle.cpp
    common/characters.cpp common/customary_prefixes.cpp common/names.cpp common/reporter.cpp
    common/source_file.cpp
  PUBLIC trivium_support)

trivium_library(frontend
  SOURCES
    detect_language.cpp find_patterns.cpp frontend.cpp survey.cpp
    common/bounds.cpp common/comparison.cpp common/lateral.cpp common/lexemes.cpp
    common/parsing.cpp common/plans.cpp
    common/rdf_mapping.cpp common/reading.cpp common/syntax_error.cpp common/term_reader.cpp
    cube/builder.cpp cube/check.cpp cube/instance.cpp cube/lower.cpp cube/lower_cube.cpp
    cube/navigation.cpp cube/parse.cpp cube/warnings.cpp
    datalog/check.cpp datalog/operations.cpp datalog/print.cpp
    datalog/fact_to_prove.cpp datalog/question.cpp datalog/strata.cpp datalog/traverse.cpp
    datalog/declare/channels.cpp datalog/declare/components.cpp datalog/declare/names.cpp
    datalog/declare/relations.cpp datalog/declare/types.cpp
    datalog/flatten/calls.cpp datalog/flatten/flatten.cpp datalog/flatten/inliner.cpp
    datalog/flatten/loose.cpp datalog/flatten/order.cpp
    datalog/lower/best_rows.cpp datalog/lower/conjunction.cpp datalog/lower/expressions.cpp
    datalog/lower/keyed_members.cpp
    datalog/lower/lower.cpp datalog/lower/passes.cpp datalog/lower/rules.cpp
    datalog/preprocess/condition.cpp datalog/preprocess/listing.cpp datalog/preprocess/macros.cpp
    datalog/preprocess/preprocess.cpp datalog/preprocess/tokens.cpp
    datalog/rules/dependencies.cpp datalog/rules/numerals.cpp datalog/rules/resolve.cpp
    datalog/rules/scoping.cpp datalog/rules/signatures.cpp datalog/rules/typing.cpp
    datalog/rules/unfold.cpp datalog/rules/unknowns.cpp
    datalog/syntax/build_clause.cpp datalog/syntax/parse.cpp datalog/syntax/words.cpp
    rdfpath/automaton.cpp rdfpath/best_paths.cpp
    rdfpath/conditions.cpp rdfpath/cycle_rule.cpp rdfpath/follower.cpp rdfpath/functions.cpp
    rdfpath/hops.cpp rdfpath/lower.cpp rdfpath/parse.cpp rdfpath/path.cpp rdfpath/search.cpp
    rdfpath/shape.cpp rdfpath/trace.cpp
    rules/check.cpp rules/cycle.cpp rules/gather.cpp rules/self_contained.cpp rules/lower.cpp rules/parse.cpp
    rules/written.cpp
    sparqal/lower.cpp sparqal/parse.cpp sparqal/scan.cpp
    sparql/given_dataset.cpp sparql/given_values.cpp sparql/walker.cpp
    sparql/check/check_patterns.cpp sparql/check/check_recursion.cpp sparql/check/check_scopes.cpp
    sparql/check/check_services.cpp
    sparql/lower/dataset.cpp sparql/lower/lower.cpp sparql/lower/lower_expression.cpp
    sparql/lower/lower_labels.cpp sparql/lower/lower_path.cpp sparql/lower/lower_pattern.cpp
    sparql/lower/lower_guest.cpp sparql/lower/lower_service.cpp
    sparql/lower/lower_solutions.cpp sparql/lower/lower_template.cpp sparql/lower/lower_update.cpp
    sparql/syntax/api_syntax.cpp sparql/syntax/build_expression.cpp sparql/syntax/build_pattern.cpp
    sparql/syntax/build_request.cpp sparql/syntax/build_service.cpp sparql/syntax/build_term.cpp
    sparql/syntax/build_triple_term.cpp sparql/syntax/build_update.cpp
    sparql/syntax/build_wikidata.cpp sparql/syntax/functions.cpp sparql/syntax/glued_words.cpp
    sparql/syntax/guests.cpp sparql/syntax/parse.cpp sparql/syntax/syntax.cpp
    sparql/wikidata/place_labels.cpp sparql/wikidata/services.cpp
    trial/kept.cpp trial/lower.cpp trial/operators.cpp trial/parse.cpp trial/relations.cpp trial/scope.cpp
  PUBLIC trivium_ir trivium_names
  PRIVATE trivium_antlr)

trivium_grammar(trivium_frontend sparql/Sparql.g4 NAMESPACE trivium::frontend::sparql
                IMPORTS sparqal/Sparqal.g4 cube/Cube.g4 rules/Rules.g4)
trivium_grammar(trivium_frontend rdfpath/RdfPath.g4 NAMESPACE trivium::frontend::rdfpath
                IMPORTS common/Terms.g4)
trivium_grammar(trivium_frontend trial/Trial.g4 NAMESPACE trivium::frontend::trial
                IMPORTS common/Terms.g4)
trivium_grammar(trivium_frontend datalog/syntax/Datalog.g4 NAMESPACE trivium::frontend::datalog)
