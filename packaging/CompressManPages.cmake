# CPack runs this on the files that it has staged. Debian's policy asks for `gzip -9n`.
file(GLOB pages "${CPACK_TEMPORARY_DIRECTORY}/*/usr/share/man/man1/*.1")
execute_process(COMMAND gzip -9n ${pages} INPUT_FILE /dev/null COMMAND_ERROR_IS_FATAL ANY)
