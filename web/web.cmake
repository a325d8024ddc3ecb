# Bundles the dashboard and compiles it into the binary. Only the build needs Node.
find_program(NODE NAMES node nodejs REQUIRED)
find_program(NPM npm REQUIRED)

set(web ${CMAKE_CURRENT_LIST_DIR})
set(web_installed ${web}/node_modules/.installed-lock.json)
# esbuild asks for Node 18 but runs on 12, where npm 8 would silently leave its program out.
add_custom_command(
  OUTPUT ${web_installed}
  COMMAND ${CMAKE_COMMAND} -E env npm_config_node_version=18.0.0
          ${NPM} ci --ignore-scripts --no-audit --no-fund --loglevel=error
  COMMAND ${CMAKE_COMMAND} -E copy package-lock.json ${web_installed}
  DEPENDS ${web}/package-lock.json
  WORKING_DIRECTORY ${web}
  VERBATIM)

# embed_files() takes only files that are there before the build.
file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS ${web}/src/*)
set(web_bundle ${PROJECT_BINARY_DIR}/web)
set(web_static ${web}/index.html ${web}/icon.svg)
string(JOIN "|" web_inputs ${web_static} ${web_bundle}/main.js ${web_bundle}/style.css
       ${web_bundle}/licences.txt)
set(web_embed ${PROJECT_SOURCE_DIR}/core/base/embed.cmake)
set(web_output ${PROJECT_BINARY_DIR}/embedded/web_files.c)
add_custom_command(
  OUTPUT ${web_output}
  COMMAND ${NODE} ${web}/bundle.mjs ${web_bundle}
  COMMAND ${CMAKE_COMMAND} -DSYMBOL=web_files -DINPUTS=${web_inputs} -DOUTPUT=${web_output} -P
          ${web_embed}
  DEPENDS ${web_installed} ${web_sources} ${web_static} ${web}/bundle.mjs ${web}/tsconfig.json
          ${web_embed}
  VERBATIM)
target_sources(sdimon_api PRIVATE ${web_output})
