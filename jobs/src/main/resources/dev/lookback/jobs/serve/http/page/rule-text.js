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

/**
 * Takes rules with their owners, where '' is all tenants. A rules file has no owners, so a comment
 * names each, and so does an id that would stand twice.
 */
export function toYaml(entries) {
  const uses = new Map();
  entries.forEach(({rule}) => uses.set(rule.id, (uses.get(rule.id) ?? 0) + 1));
  const write = ({rule: {shared, ...rule}, owner}) => {
    const id = owner && uses.get(rule.id) > 1 ? `${rule.id}@${owner}` : rule.id;
    return (owner && `  # A rule of the tenant ${yamlValue(owner)}. In a rules file it applies to every tenant.\n`)
        + '  - ' + Object.entries({...rule, id}).map(([name, value]) => `${name}: ${yamlValue(value)}\n`).join('    ');
  };
  return 'rules:\n' + entries.map(write).join('');
}
