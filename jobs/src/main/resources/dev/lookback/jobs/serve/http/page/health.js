// Says in every view when the job does not answer, because an outage would look like a quiet night.
import * as api from './api.js';
import {fill, notice} from './dom.js';

const PAUSE_MILLIS = 5000;

/** Keeps a notice in the element for as long as the job is down. */
export async function watchHealth(element) {
  while (true) {
    const isDown = !document.hidden && await api.isJobDown();
    if (isDown !== element.hasChildNodes()) {
      fill(element, isDown && notice('error', 'The job does not answer: it is not running, or is catching up. Searches fail, and new alerts are delayed.'));
    }
    await new Promise(resolve => setTimeout(resolve, PAUSE_MILLIS));
  }
}
