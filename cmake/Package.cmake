include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/dsfs)

install(TARGETS dsfs_all dsfs_libdsfs dsfs_binaural dsfs_study EXPORT dsfsTargets)
install(DIRECTORY libdsfs/include/ binaural/include/ apps/study/include/ TYPE INCLUDE)
install(EXPORT dsfsTargets NAMESPACE dsfs:: DESTINATION ${package_folder})
write_basic_package_version_file(dsfsConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/dsfsConfig.cmake cmake/Dependencies.cmake ${PROJECT_BINARY_DIR}/dsfsConfigVersion.cmake
        DESTINATION ${package_folder})
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)
if(DSFS_BUILD_PROGRAM)
  install(TARGETS dsfs_program)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dsfs maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-dejavu-core, libmysofa1")  # The second holds the default head.
include(CPack)
