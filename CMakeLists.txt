cmake_minimum_required(VERSION 3.20...4.0)

# pyproject.toml is the one source of the version.
file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX REPLACE "^version = \"(.*)\"$" "\\1" version "${version_line}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS pyproject.toml)
project(sparsekm LANGUAGES CXX)

option(SPARSEKM_CHECKS "Check the optimality conditions at the end of each solve" OFF)
option(SPARSEKM_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(SPARSEKM_OPENMP "On Linux, obey OpenMP's settings if the compiler has it" ON)
option(SPARSEKM_WERROR "Treat compiler warnings as errors" OFF)
option(SPARSEKM_TESTS "Build the core's C++ tests, which need doctest" OFF)
option(SPARSEKM_PYTHON "Build the Python module" ON)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Link-time optimisation could move AVX code into functions that every processor runs.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()

include_directories(cpp)
# A fused multiply-add rounds differently, and every instruction set must give the same pairs.
if(MSVC) # or clang-cl
  add_compile_options(/W3 /bigobj /utf-8 $<$<BOOL:${SPARSEKM_WERROR}>:/WX>)
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
    # As with the other compilers, narrowing is no warning, and nor is a GCC attribute or pragma.
    add_compile_options(/fp:precise /wd4068 /wd4244 /wd4267 /wd5030)
  else()
    add_compile_options(/clang:-ffp-contract=off)
  endif()
else()
  # Nothing reads the floating-point flags, and promising so lets GCC vectorise selections.
  add_compile_options(-Wall -Wextra -ffp-contract=off -fno-trapping-math
                      $<$<BOOL:${SPARSEKM_WERROR}>:-Werror>)
endif()
if(SPARSEKM_CHECKS)
  add_compile_definitions(SPARSEKM_CHECKS)
endif()
if(SPARSEKM_SANITIZE)
  add_compile_definitions(SPARSEKM_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

# The core knows nothing of Python.
file(GLOB_RECURSE runtime_sources CONFIGURE_DEPENDS cpp/runtime/*.cpp)
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS cpp/costs/*.cpp cpp/solvers/*.cpp)
add_library(sparsekm_runtime STATIC ${runtime_sources})
add_library(sparsekm_core STATIC ${core_sources} cpp/simd/dispatch.cpp)
target_link_libraries(sparsekm_core PRIVATE sparsekm_runtime)

# The runtime has threads of its own. OpenMP only lets threadpoolctl limit them and OMP_PLACES place
# them. On macOS and Windows, its library aborts when it meets a copy that another package brings.
find_package(Threads REQUIRED)
target_link_libraries(sparsekm_runtime PRIVATE Threads::Threads)
if(SPARSEKM_OPENMP AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
  find_package(OpenMP COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    target_link_libraries(sparsekm_runtime PRIVATE OpenMP::OpenMP_CXX)
  endif()
endif()

# Compiles the row kernels for one instruction set. Further arguments are compiler flags.
function(add_kernels name table vector_bytes)
  add_library(kernels_${name} OBJECT cpp/simd/kernels.cpp)
  target_compile_definitions(kernels_${name} PRIVATE
    SPARSEKM_TABLE=${table} SPARSEKM_ISA_NAME="${name}" SPARSEKM_VECTOR_BYTES=${vector_bytes})
  target_compile_options(kernels_${name} PRIVATE ${ARGN})
  target_sources(sparsekm_core PRIVATE $<TARGET_OBJECTS:kernels_${name}>)
endfunction()

# The compiler is asked for its target, since CMake names the host's when macOS cross-compiles.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ cstddef SPARSEKM_TARGET_X86_64)
check_cxx_symbol_exists(__aarch64__ cstddef SPARSEKM_TARGET_ARM64)

add_kernels(scalar kScalarKernels 0)
if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
  message(WARNING "MSVC has no vector extensions, so it builds only the scalar kernels. For the "
                  "faster ones, use clang-cl: pip install -Ccmake.args=-TClangCL .")
elseif(SPARSEKM_TARGET_X86_64)
  # On Windows, GCC aligns the stack to 16 bytes but spills wider vectors as if they were aligned.
  if(WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    set(unaligned -Wa,-muse-unaligned-vector-move)
  endif()
  add_kernels(sse2 kVector128Kernels 16)
  add_kernels(avx2 kAvx2Kernels 32 -mavx2 ${unaligned})
  add_kernels(avx512 kAvx512Kernels 64 -mavx512f -mavx512dq ${unaligned})
  target_compile_definitions(sparsekm_core PRIVATE SPARSEKM_HAS_VECTOR128 SPARSEKM_HAS_AVX)
elseif(SPARSEKM_TARGET_ARM64)
  add_kernels(neon kVector128Kernels 16)
  target_compile_definitions(sparsekm_core PRIVATE SPARSEKM_HAS_VECTOR128)
endif()

if(SPARSEKM_TESTS)
  find_package(doctest 2.4.9 CONFIG REQUIRED)
  file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS cpp/tests/*.cpp)
  add_executable(core_tests ${test_sources})
  target_compile_definitions(core_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
  target_link_libraries(core_tests PRIVATE sparsekm_core doctest::doctest)
  enable_testing()
  add_test(NAME core COMMAND core_tests)
endif()

if(SPARSEKM_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 3.0.2 CONFIG REQUIRED)
  file(GLOB_RECURSE binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  target_link_libraries(_core PRIVATE sparsekm_core)
  set_source_files_properties(cpp/bindings/module.cpp PROPERTIES COMPILE_DEFINITIONS
    "SPARSEKM_VERSION=\"${version}\";SPARSEKM_COMPILER=\"${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}\"")
  install(TARGETS _core LIBRARY DESTINATION sparsekm)
endif()
