// What this matches is a part of the stored format, so it does not ask the machine's own tables of languages.

const UNITS = {
  en: "sec(?:ond)?s?|min(?:ute)?s?|h(?:ou)?rs?|days?|w(?:ee)?ks?|mo(?:nth)?s?|y(?:ea)?rs?|[smhdwy]",
  de: "Sek(?:\\.|unden?)|Min(?:\\.|uten?)|Std\\.|Stunden?|Tag(?:en)?|Wochen?|Monat(?:en)?|Jahr(?:en)?",
  fr: "secondes?|minutes?|heures?|jours?|semaines?|mois|ans?|min|[shj]",
  es: "segundos?|minutos?|horas?|d[ií]as?|semanas?|m[eê]s(?:es)?|a[ñn]os?",
  it: "second[oi]|minut[oi]|or[ae]|giorn[oi]|settiman[ae]|mes[ei]|ann[oi]",
  nl: "seconden?|minu(?:ut|ten)|uur|dag(?:en)?|we(?:ek|ken)|maand(?:en)?|jaar",
};
const about = (words: string): string => `(?:(?:${words}) )?`;

const PHRASES = [
  `${about("about|over|almost|less than")}(?:\\d+ ?|an? |a few )(?:${UNITS.en}) ago`,
  `in ${about("about")}(?:\\d+|an?) (?:days?|weeks?|months?|years?)`,
  `vor ${about("etwa|über|fast")}(?:\\d+|eine[mr]|wenigen|ein paar) (?:${UNITS.de})`,
  `il y a ${about("environ")}(?:\\d+|une?|quelques) (?:${UNITS.fr})`,
  `(?:hace|há) (?:\\d+|una?|uma?|unos|alguns) (?:${UNITS.es})`,
  `(?:\\d+ |una? |un')(?:${UNITS.it}) fa`,
  `(?:\\d+|een) (?:${UNITS.nl}) geleden`,
  "(?:f[öo]r )?\\d+ \\p{L}+\\.? (?:sedan|siden|sitten|temu|önce|назад|тому)",
  "(?:just now|yesterday|today|tomorrow|last (?:week|month|year)|gerade eben|(?:vor)?gestern|heute|letzte[ns]? (?:Woche|Monat|Jahr))",
  "(?:à l['’]instant|(?:avant-)?hier(?! \\p{L})|aujourd['’]hui|ayer|hoy|ontem|hoje|ieri|oggi|gisteren|vandaag|wczoraj|вчера|сегодня)",
];
const UNSPACED =
  "\\d+ ?(?:秒|分钟|分鐘|分|小时|小時|時間|天|日|周|週間?|个月|個月|[かヶ]月|年)前|\\d+ ?(?:초|분|시간|일|주|개월|년) 전|昨日|昨天|刚刚|たった今|어제";

/** A time that is told from now, such as "vor 5 Minuten" or "yesterday". */
export const RELATIVE_TIME = new RegExp(
  `(?<![\\p{L}\\p{N}])(?:${PHRASES.join("|").replaceAll(" ", "\\s")})(?![\\p{L}\\p{N}])|${UNSPACED}`,
  "giu",
);
