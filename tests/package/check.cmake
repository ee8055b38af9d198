# Uses dsfs from outside the checkout, in one WAY: install, deb or fetch.
execute_process(COMMAND mktemp -d OUTPUT_VARIABLE work OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${work} OUTPUT_VARIABLE out COMMAND_ERROR_IS_FATAL ANY
                  ECHO_OUTPUT_VARIABLE)
  set(output "${out}" PARENT_SCOPE)
endfunction()

function(expect pattern)
  if(NOT output MATCHES "${pattern}")
    message(FATAL_ERROR "expected '${pattern}' in: ${output}")
  endif()
endfunction()

# The reference model gives 50.5 m² for this scene, with a tolerance of 10 %.
set(sweet_area "(4[6-9]|5[0-4])\\.[0-9]+ m")

function(check_program prefix)
  run(${prefix}/bin/dsfs map ring:12 --source line --grid 41)
  expect("Sweet area +${sweet_area}")
  run(test -s dsfs-out/report.html)
  run(${prefix}/bin/dsfs layout 22.2 --outputs none)
  expect("T\\+000")
  run(${prefix}/bin/dsfs plan --room 8x6x3,0.4 --audience rect:3x2 --count 6 --grid 15 --target 0.1 -o plan)
  run(${prefix}/bin/dsfs map plan/plan_6.dsfs --outputs none)
  expect("Enveloped +[0-9]")
endfunction()

function(check_library)
  file(COPY ${SOURCE}/tests/package/consumer DESTINATION ${work})
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  run(${CMAKE_COMMAND} -S consumer -B consumer-build -G Ninja ${ARGN})
  run(${CMAKE_COMMAND} --build consumer-build --parallel ${cores})
  run(consumer-build/consumer)
  expect("^${sweet_area}")
endfunction()

if(WAY STREQUAL "install")
  run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${work}/first)
  file(RENAME ${work}/first "${work}/moved here")
  check_program("${work}/moved here")
  check_library("-DCMAKE_PREFIX_PATH=${work}/moved here")
  run(consumer-build/study)
  expect("Sweet area +${sweet_area}.*[1-9][0-9]+ bytes of report")
  run(consumer-build/plan)
  expect("\"recommended\": *6")

  run(${CMAKE_COMMAND} -S ${SOURCE} -B without-tests -G Ninja -DBUILD_TESTING=OFF --no-warn-unused-cli
      -DCMAKE_DISABLE_FIND_PACKAGE_GTest=ON -DCMAKE_DISABLE_FIND_PACKAGE_benchmark=ON)
  run(test ! -e without-tests/tests)
elseif(WAY STREQUAL "deb")
  run(cpack --config ${BUILD}/CPackConfig.cmake -B ${work})
  file(GLOB package ${work}/dsfs_*.deb)
  run(dpkg-deb --field ${package} Depends)
  expect("libmysofa1")
  expect("libnetcdf")
  run(dpkg-deb --extract ${package} root)
  check_program(${work}/root/usr)
else()
  # A repository of the working tree, so that the test sees uncommitted changes too.
  file(COPY ${SOURCE}/CMakeLists.txt ${SOURCE}/cmake ${SOURCE}/data ${SOURCE}/libdsfs ${SOURCE}/binaural
       DESTINATION ${work}/repository)
  run(git -C repository init --quiet --initial-branch main)
  run(git -C repository add .)
  run(git -C repository -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false
      commit --quiet --message snapshot)
  check_library(-DDSFS_GIT_URL=file://${work}/repository)
endif()
file(REMOVE_RECURSE ${work})
