cmake_minimum_required(VERSION 3.18)
project(kscap LANGUAGES CXX)

set(KSCAP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(KSCAP_PROBES "Add the entry points that tests/engine calls" OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
# Link-time optimisation could move arithmetic across a change of rounding mode.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Threads REQUIRED)
find_package(pybind11 CONFIG REQUIRED)
execute_process(
  COMMAND "${Python_EXECUTABLE}" -c "import boost_headers; print(boost_headers.get_include())"
  OUTPUT_VARIABLE boost_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
find_path(KSCAP_BOOST boost/numeric/interval.hpp HINTS "${boost_headers}" REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${sources})
target_link_libraries(_core PRIVATE Threads::Threads)
target_include_directories(_core PRIVATE cpp cpp/trusted)
target_include_directories(_core SYSTEM PRIVATE "${KSCAP_BOOST}")
if(KSCAP_PROBES)
  target_sources(_core PRIVATE tests/engine/probes.cpp tests/engine/loops.cpp)
  set_source_files_properties(cpp/bindings/module.cpp PROPERTIES COMPILE_DEFINITIONS KSCAP_PROBES)
endif()

# The bounds rest on these flags: see docs/method/arithmetic.md.
target_compile_options(_core PRIVATE
  -fno-fast-math -frounding-math -ffp-contract=off -fno-lto -Wall -Wextra)
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  target_compile_options(_core PRIVATE
    -ffp-exception-behavior=maytrap -Werror=unsupported-floating-point-opt)
elseif(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  message(FATAL_ERROR "kscap's rounding is only established for GCC and Clang")
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(cpp/trusted/interval/kernel_avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
endif()
if(KSCAP_SANITIZE)
  target_compile_options(_core PRIVATE
    -fsanitize=${KSCAP_SANITIZE} -fno-sanitize-recover=all -DKSCAP_SANITIZE -D_GLIBCXX_ASSERTIONS -UNDEBUG -g1)
  target_link_options(_core PRIVATE -fsanitize=${KSCAP_SANITIZE})
endif()

install(TARGETS _core LIBRARY DESTINATION kscap)
