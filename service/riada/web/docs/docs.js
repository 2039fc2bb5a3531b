const FIRST_TAGS = ["fits", "choosing a model", "more floods", "regions", "stations", "files", "jobs"];
const place = (tag) => (FIRST_TAGS.includes(tag) ? FIRST_TAGS.indexOf(tag) : FIRST_TAGS.length);

SwaggerUIBundle({
  dom_id: "#swagger-ui",
  url: "openapi.json",
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  tagsSorter: (one, other) => place(one) - place(other),
  // The default sends the spec's address to a validator on another host.
  validatorUrl: null,
});
