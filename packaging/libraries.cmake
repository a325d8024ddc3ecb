# The libraries that sdimon links to. Each minimum is the oldest version that it is built
# for; docs/building.md has the list.

# Makes the target PkgConfig::NAME, and adds a line to `linked_libraries` for the notices.
macro(require_library name minimum licence)
  pkg_check_modules(${name} REQUIRED IMPORTED_TARGET ${name}>=${minimum})
  string(APPEND linked_libraries "  ${name} ${${name}_VERSION}: ${licence}\n")
endmacro()

require_library(glib-2.0 2.66.8 "LGPL-2.1-or-later")
require_library(gnutls 3.7.1 "LGPL-2.1-or-later")
require_library(jansson 2.13.1 "MIT")
require_library(libcurl 7.74.0 "curl")
require_library(libebur128 1.2.5 "MIT")
require_library(libmicrohttpd 0.9.75 "LGPL-2.1-or-later")
require_library(libmosquitto 2.0.11 "EPL-2.0 OR BSD-3-Clause")
require_library(libpcap 1.10.0 "BSD-3-Clause")
require_library(libpng 1.6.37 "libpng-2.0")
require_library(libsystemd 247 "LGPL-2.1-or-later")
require_library(libuv 1.40.0 "MIT")
require_library(netsnmp 5.9 "BSD-3-Clause and others like it")
require_library(nettle 3.7.3 "LGPL-3.0-or-later OR GPL-2.0-or-later")
require_library(sqlite3 3.37.1 "public domain")
require_library(zlib 1.2.11 "Zlib")
require_library(zvbi-0.2 0.2.35 "LGPL-2.0-or-later, with parts under GPL-2.0")

# Debian's libcsv has no pkg-config file.
find_path(LIBCSV_INCLUDE_DIR csv.h REQUIRED)
find_library(LIBCSV_LIBRARY csv REQUIRED)
add_library(libcsv INTERFACE IMPORTED)
target_include_directories(libcsv INTERFACE ${LIBCSV_INCLUDE_DIR})
target_link_libraries(libcsv INTERFACE ${LIBCSV_LIBRARY})
string(APPEND linked_libraries "  libcsv 3: LGPL-2.1-or-later\n")

# CURLOPT_PROTOCOLS works in every libcurl; its successor came only with 7.85.
add_compile_definitions(CURL_DISABLE_DEPRECATION)
# What GLib gained after the minimum is refused, and what it deprecated since is allowed.
add_compile_definitions(GLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_66
                        GLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_66)
