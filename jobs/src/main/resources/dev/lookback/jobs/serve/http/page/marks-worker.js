// Finds a regex in lines. It runs in a worker, which the page ends if the regex backtracks for long.
onmessage = ({data: {regex, texts}}) => {
  postMessage(texts.map(text =>
      [...text.matchAll(regex)].filter(found => found[0]).map(found => [found.index, found.index + found[0].length])));
};
