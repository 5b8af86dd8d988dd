target_sources(trivium_driver PRIVATE axes.cpp entries.cpp export.cpp marginal.cpp output_folder.cpp)
