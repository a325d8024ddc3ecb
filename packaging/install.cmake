# What `cmake --install` puts where. docs/installing.md has the same as a table.
include(GNUInstallDirs)
set(data ${CMAKE_INSTALL_DATADIR}/sdimon)

install(TARGETS sdimon)
install(FILES systemd/sdimon.conf daemon/notify/SDIMON-MIB.txt DESTINATION ${data})
install(DIRECTORY core/hal/regs/maps core/rtl packaging/monitoring DESTINATION ${data})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${PROJECT_BINARY_DIR}/web/licences.txt DESTINATION ${CMAKE_INSTALL_DOCDIR}
        RENAME dashboard-licences.txt)

# packaging/deb adds the linked libraries' own texts, which only a package manager can find.
set(notices ${PROJECT_BINARY_DIR}/third-party-notices.txt)
configure_file(packaging/notices.txt.in notices-head.txt @ONLY)
add_custom_command(
  OUTPUT ${notices}
  COMMAND ${CMAKE_COMMAND} -E cat notices-head.txt web/licences.txt > ${notices}
  DEPENDS ${PROJECT_BINARY_DIR}/notices-head.txt sdimon_api # which bundles the dashboard
  WORKING_DIRECTORY ${PROJECT_BINARY_DIR})
target_sources(sdimon PRIVATE ${notices})
install(FILES ${notices} DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES packaging/completion.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sdimon)

# systemd and udev look under lib, whatever the machine calls its library folder.
install(FILES systemd/sdimon.sysusers DESTINATION lib/sysusers.d RENAME sdimon.conf)
install(FILES systemd/sdimon.tmpfiles DESTINATION lib/tmpfiles.d RENAME sdimon.conf)
install(FILES systemd/70-sdimon.rules DESTINATION lib/udev/rules.d)

# The unit and the man pages name installed paths, which --prefix can still change.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/generated)
configure_file(packaging/generate.cmake.in generate.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/generate.cmake)
