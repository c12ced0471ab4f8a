// Writes a rule in words, and as YAML for a rules file.
import {count} from './format.js';

export function describeCondition({threshold = 1, within, groupBy, distinct, cooldown, absentFor}) {
  const counted = distinct ? `${threshold} different values of ${distinct}` : count(threshold, 'matching line');
  return [
    absentFor ? `Fires when nothing matches for ${absentFor}` : `Fires on ${counted}${within ? ` within ${within}` : ''}`,
    groupBy && `for each ${[].concat(groupBy).join(' and ')}`,
    cooldown && `at most once in ${cooldown}`,
  ].filter(Boolean).join(', ') + '.';
}

/** JSON is YAML too, once the characters that YAML forbids or takes for line breaks are escaped. */
function yamlValue(value) {
  if (Array.isArray(value)) {
    return `[${value.map(yamlValue).join(', ')}]`;
  }
  if (typeof value === 'object') {
    return `{${Object.entries(value).map(([name, each]) => `${yamlValue(name)}: ${yamlValue(each)}`).join(', ')}}`;
  }
  if (typeof value !== 'string' || (/^(?:[A-Za-z_][\w.-]*|\d+[a-z]+)$/.test(value) && !/^(null|true|false|yes|no|on|off)$/i.test(value))) {
    return String(value);
  }
  return /^[ -~]*$/.test(value)
      ? `'${value.replaceAll("'", "''")}'`
      : JSON.stringify(value).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
          c => '\\u' + c.charCodeAt(0).toString(16).padStart(4, '0'));
}

export function toYaml(rules) {
  const entry = ({shared, ...rule}) =>
      '  - ' + Object.entries(rule).map(([name, value]) => `${name}: ${yamlValue(value)}\n`).join('    ');
  return 'rules:\n' + rules.map(entry).join('');
}
