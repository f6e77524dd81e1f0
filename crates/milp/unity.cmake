# Name this file in CMAKE_TOOLCHAIN_FILE to compile HiGHS as a few large units, which parse its headers less often.
if(CMAKE_PROJECT_NAME STREQUAL "HIGHS")
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
endif()
