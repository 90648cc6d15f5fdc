# For the builds that ccache cannot serve. Most of their time goes to reading the same headers.
function(precompile)
  if(TARGET _core)
    target_precompile_headers(_core PRIVATE <pybind11/numpy.h> <pybind11/stl.h>)
    if(NOT PRECOMPILE_CORE)
      # Only the Python differs. The core comes from ccache, and does all the heavy work.
      target_compile_options(_core PRIVATE -O0)
    endif()
  endif()
  foreach(target sparsekm_core core_tests)
    if(PRECOMPILE_CORE AND TARGET ${target})
      target_precompile_headers(${target} PRIVATE <algorithm> <atomic> <chrono> <cmath> <functional>
        <memory> <numeric> <optional> <random> <span> <string> <thread> <variant> <vector>)
    endif()
  endforeach()
endfunction()

cmake_language(DEFER CALL precompile)
