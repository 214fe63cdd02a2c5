# Joins the pages' HTML, styles and scripts into a C++ source:
#   cmake -DWEB=FOLDER -DSCRIPTS=a.js,b.js -DOUTPUT=shell.cpp -P embed.cmake
# The scripts become one module, so their top-level names must differ, and each follows its imports.

string(REPLACE "," ";" SCRIPTS "${SCRIPTS}")
foreach(name IN LISTS SCRIPTS)
  file(READ "${WEB}/${name}" text)
  string(REGEX REPLACE "\nimport [^;]*;" "" text "${text}")
  string(REPLACE "\nexport " "\n" text "${text}")
  string(APPEND script "${text}")
endforeach()
file(READ "${WEB}/page.css" style)
file(READ "${WEB}/page.html" html)
file(READ "${WEB}/campaign.css" campaign_style)
file(READ "${WEB}/campaign.html" campaign)

set(open "R\"page(")
set(close ")page\"")
set(data "${close};\nconst std::string_view page_after_data = ${open}")
string(CONFIGURE "${html}" html @ONLY)
string(CONFIGURE "${campaign}" campaign @ONLY)
file(WRITE "${OUTPUT}" "#include \"harness/supervisor/reports/page/shell.hpp\"\nnamespace hindsight {\n"
  "const std::string_view page_before_data = ${open}${html}${close};\n"
  "const std::string_view campaign_page_head = ${open}${campaign}${close};\n}\n")
