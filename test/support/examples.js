/** What a page's examples say to do: a block with a title is a file to write, and a console block has commands and their output. */
export function stepsOf(page) {
  return [...page.matchAll(/^```(\w+)(?: title=(\S+))?\n([\s\S]*?)^```$/gm)].flatMap(
    ([, language, file, text]) => {
      if (file) return [{ file, language, text }];
      if (language !== 'console') return [];
      return [...text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, command, output]) => ({
        command,
        output,
      }));
    },
  );
}
