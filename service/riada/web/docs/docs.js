SwaggerUIBundle({
  dom_id: "#swagger-ui",
  url: "openapi.json",
  deepLinking: true,
  // The default sends the spec's address to a validator on another host.
  validatorUrl: null,
});
