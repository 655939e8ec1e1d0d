// Search the passages that _ext/search_index.py lists, in place of Sphinx's own search.
// `Search`, `Stemmer` and `stopwords` are Sphinx's.
(() => {
  const MOST_HITS = 40;
  const EXCERPT_WORDS = 40;
  const FORMULA = /\\\(.*?\\\)/g;
  // A formula stays whole, and a number stays with a name such as "Lemma".
  const WORD = /(?:\\\(.*?\\\)|\S)+(?:(?<=[A-Z][a-z]+|equations?) \(?\d\S*)?/g;
  const SHORT_FORMS = { eq: "equation", eqn: "equation", fig: "figure", prop: "proposition", alg: "algorithm", ch: "chapter" };
  // "The paper's eq. (42)" and "Equation 42" are one name.
  const FILLERS = ["the", "paper", "s", "of", "on", "in", "fr", "flexreflector"];

  // What British and American spelling write differently, as patterns that match both.
  const SPELLINGS = { is: "i[sz]", iz: "i[sz]", ys: "y[sz]", yz: "y[sz]", our: "ou?r", or: "ou?r", ter: "t(?:er|r)", tr: "t(?:er|r)", oe: "oe?", ey: "[ae]y", ay: "[ae]y" };
  const SPELT = new RegExp(`${Object.keys(SPELLINGS).join("|")}|.`, "gu");

  const unaccented = (text) => text.normalize("NFD").replace(/\p{M}/gu, "");
  const wordsOf = (text) => unaccented(text).toLowerCase().match(/\b[a-z]\.\d+|\d+(?:\.\d+)?|[\p{L}_][\p{L}\d_]*/gu) ?? [];

  function nameOf(text) {
    const words = wordsOf(text.replace(/^\s*\((\d+)\)\s*$/, "equation $1").replace(/^([a-z]{2,})(?=\d)/i, "$1 "));
    const kept = words.filter((word) => !FILLERS.includes(word));
    return kept.map((word) => (Object.hasOwn(SHORT_FORMS, word) ? SHORT_FORMS[word] : word)).join(" ");
  }

  /** A number matches only itself, and a word whatever begins with its stem, with or without hyphens. */
  function patternOf(word) {
    if (/^(?:[a-z]\.)?\d/.test(word)) {
      return new RegExp(`(?<![\\d.])${word.replace(".", "\\.")}(?!\\.?\\d)`, "gi");
    }
    const american = word.replace(/is(?=e[ds]?$|ing$|ation)/, "iz");
    const stem = new Stemmer().stemWord(american);
    const differs = [...stem].findIndex((letter, i) => letter !== american[i]);
    const parts = (differs < 0 ? stem : stem.slice(0, differs) || word).match(SPELT);
    return new RegExp(`(?<!\\p{L})${parts.map((part) => SPELLINGS[part] ?? part).join("[-‑]?")}`, "giu");
  }

  const passages = PASSAGES.map((passage) => ({
    ...passage,
    own: nameOf(passage.name ?? ""),
    heading: nameOf(passage.title),
    prose: unaccented(passage.text).replace(FORMULA, " "),
  }));

  /** In a query such as "Lemma 2" the two words belong together. */
  function patternsOf(query) {
    const [, kind, number] = nameOf(query).match(/^([a-z]+) ([a-z]?[\d.]+)$/) ?? [];
    if (kind && passages.some(({ own }) => own.startsWith(`${kind} `))) {
      return [new RegExp(`${kind}s?\\s\\(?${patternOf(number).source}`, "gi")];
    }
    const words = wordsOf(query);
    const telling = words.filter((word) => !stopwords.includes(word) && word !== "s");
    return (telling.length ? telling : words).map(patternOf);
  }

  function scoreOf({ name = "", own, heading, title, prose }, query, wanted, patterns) {
    if (wanted && own === wanted) return 1000;
    if (wanted && name.toLowerCase().endsWith(`.${wanted}`) && /[_A-Z]/.test(query)) return 900;
    const counts = patterns.map((pattern) => [unaccented(title), prose].map((part) => part.match(pattern)?.length ?? 0));
    if (!counts.length || counts.some(([inTitle, inText]) => !inTitle && !inText)) return 0;
    const phrase = unaccented(query).trim().toLowerCase();
    return (
      (heading === wanted ? 100 : 0) +
      (prose.toLowerCase().includes(phrase) ? 10 : 0) +
      counts.reduce((sum, [inTitle, inText]) => sum + (inTitle ? 8 : 0) + Math.log1p(inText), 0)
    );
  }

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  /** The words round the first that matches. */
  function excerpt(text, patterns, fromStart) {
    const words = text.match(WORD) ?? [];
    const matches = (word) => !word.includes("\\(") && patterns.some((each) => unaccented(word).search(each) >= 0);
    const start = fromStart ? 0 : Math.max(words.findIndex(matches) - 10, 0);
    const shown = words
      .slice(start, start + EXCERPT_WORDS)
      .flatMap((word) => [matches(word) ? element("mark", {}, word) : word, " "]);
    return [start ? "… " : "", ...shown, start + EXCERPT_WORDS < words.length ? "…" : ""];
  }

  Search.performSearch = (query) => {
    const [wanted, patterns] = [nameOf(query), patternsOf(query)];
    const hits = passages
      .map((passage) => ({ ...passage, score: scoreOf(passage, query, wanted, patterns) }))
      .filter(({ score }) => score)
      .sort((a, b) => b.score - a.score);
    const items = hits.slice(0, MOST_HITS).map(({ url, title, where, text, own }) =>
      element(
        "li",
        {},
        element("a", { href: url }, title),
        element("span", { className: "where" }, where),
        element("p", { className: "context" }, ...excerpt(text, patterns, own === wanted)),
      ),
    );
    const found = hits.length === 1 ? "One passage matches." : `${hits.length} passages match.`;
    const summary = !hits.length
      ? "Nothing matches all of those words. Try fewer, or a name such as Lemma 2."
      : found + (hits.length > MOST_HITS ? ` Here are the best ${MOST_HITS}.` : "");
    const list = element("ul", { className: "search" }, ...items);
    document
      .getElementById("search-results")
      .replaceChildren(element("p", { className: "search-summary", role: "status" }, summary), list);
    MathJax.startup.promise.then(() => MathJax.typesetPromise([list]));
  };
})();
