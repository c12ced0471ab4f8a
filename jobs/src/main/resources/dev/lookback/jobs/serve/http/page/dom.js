// Builds elements. A string always becomes a text node, so no text can become markup.

/** Makes an element. A property whose name has a dash, or is role or list, becomes an attribute. */
export function el(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split('.');
  const element = document.createElement(name);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes('-') || key === 'role' || key === 'list') {
      element.setAttribute(key, value);
    } else {
      element[key] = value;
    }
  }
  return fill(element, children);
}

/** Replaces an element's children. Arrays are flattened, and false, null and '' are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

export function button(label, onclick, classes = '') {
  return el('button' + classes, {type: 'button', onclick}, label);
}

/** The kind is info, warning or error. */
export function notice(kind, ...content) {
  return el('p.notice.' + kind, {role: kind === 'error' ? 'alert' : 'status'}, content);
}

export function emptyState(title, ...content) {
  return el('div.card.empty', {}, el('h2', {}, title), content);
}

export function failure(error, retry) {
  return notice('error', error.message, ' ', retry && button('Try again', retry, '.link'));
}

/** Returns a form's handler that keeps the browser from loading another page. */
export function onSubmit(action) {
  return event => {
    event.preventDefault();
    action();
  };
}

let toastTimer;

export function toast(message) {
  const place = document.getElementById('toast');
  place.textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => fill(place), 4000);
}

/** Shows a dialog, and resolves to whether the user has chosen the action, if there is one. */
export function dialog(title, content, action) {
  return new Promise(resolve => {
    const box = el('dialog.card', {'aria-label': title}, el('div.stack', {},
        el('h1', {}, title),
        content,
        el('div.row', {},
            button(action ? 'Cancel' : 'Close', () => box.close(), '.push'),
            action && button(action, () => box.close('yes'), '.primary'))));
    box.onclose = () => {
      box.remove();
      resolve(box.returnValue === 'yes');
    };
    document.body.append(box);
    box.showModal();
  });
}

/**
 * Returns a function that fills an element with what an async task renders. The element shows that
 * it is loading, or the task's error. A new task cancels the one before.
 */
export function loader(element) {
  let running;
  return async function load(task) {
    running?.abort();
    running = new AbortController();
    const {signal} = running;
    element.setAttribute('aria-busy', 'true');
    const content = await task(signal).catch(error => failure(error, () => load(task)));
    if (!signal.aborted) {
      fill(element, content).setAttribute('aria-busy', 'false');
    }
  };
}
