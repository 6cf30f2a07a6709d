// The three functions that hosts look up, and the one through which every action comes.
#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <new>
#include <optional>
#include <string_view>
#include <tuple>

#include "controls/describe.hpp"
#include "generated.hpp"
#include "host/host.hpp"
#include "node.hpp"
#include "render/engine_pool.hpp"

namespace screenmatch::plugin {
namespace {

// MLT loads the plugin again for each frame, while other frames render, and unloads it once. So
// loading can be repeated at any time, and unloading takes nothing away that a node needs.
class Library {
  public:
    void set_host(const ofx::Host* host) { offered_ = host; }

    ofx::Status act(Version version, std::string_view action, ofx::Effect* effect,
                    ofx::PropertySet* in, ofx::PropertySet* out) {
        if (action == ofx::kActionLoad) {
            load();
        } else if (action == ofx::kActionUnload || action == ofx::kActionPurgeCaches) {
            engines_.purge();
        } else if (action == ofx::kActionDescribe) {
            describe(host_for(effect), effect);
        } else if (action == ofx::kImageEffectActionDescribeInContext) {
            describe_in_context(host_for(effect), effect, version);
        } else if (action == ofx::kActionCreateInstance) {
            create(effect);
        } else if (action == ofx::kActionDestroyInstance) {
            destroy(effect);
        } else if (Node::takes(action)) {
            const Host host = host_for(effect);
            Properties results(host, out);
            return node_of(Properties::of(host, effect)).act(action, {host, in}, results);
        } else {
            return ofx::kStatReplyDefault;
        }
        return ofx::kStatOK;  // with the default reply to creation, Resolve shows no controls
    }

  private:
    void load() {
        const ofx::Host* offered = offered_;
        if (offered == nullptr || offered->fetchSuite == nullptr) {
            throw Failure(ofx::kStatErrMissingHostFeature, "there is no host.");
        }
        const Host host = meet(*offered);
        const std::scoped_lock lock(mutex_);
        host_ = host;
    }

    Host host_for(const ofx::Effect* effect) {
        const std::scoped_lock lock(mutex_);
        if (!host_ || effect == nullptr) {
            throw Failure(ofx::kStatErrBadHandle, "there is no effect.");
        }
        return *host_;
    }

    static Node& node_of(const Properties& effect) {
        void* node = effect.pointer(ofx::kPropInstanceData);
        if (node == nullptr) {
            throw Failure(ofx::kStatErrBadHandle, "the effect has not been created.");
        }
        return *static_cast<Node*>(node);
    }

    void create(ofx::Effect* effect) {
        const Host host = host_for(effect);
        auto node = std::make_unique<Node>(host, effect, engines_);
        expect(Properties::of(host, effect).set_pointer(ofx::kPropInstanceData, node.get()),
               "to hold the node");
        std::ignore = node.release();
        ++nodes_;
    }

    void destroy(ofx::Effect* effect) {
        const Host host = host_for(effect);
        Properties properties = Properties::of(host, effect);
        const std::unique_ptr<Node> node(
            static_cast<Node*>(properties.pointer(ofx::kPropInstanceData)));
        properties.set_pointer(ofx::kPropInstanceData, nullptr);
        if (node && --nodes_ == 0) {
            engines_.purge();
        }
    }

    std::atomic<const ofx::Host*> offered_{nullptr};
    std::atomic<int> nodes_{0};
    std::mutex mutex_;
    std::optional<Host> host_;
    EnginePool engines_;
};

Library library;

void set_host(ofx::Host* host) noexcept {
    library.set_host(host);
}

// No exception may cross into the host.
template <Version Major>
ofx::Status main_entry(const char* action, const void* handle, ofx::PropertySet* in,
                       ofx::PropertySet* out) noexcept {
    try {
        // NOLINTNEXTLINE(*-const-cast): the suites take the same handle without const
        auto* effect = static_cast<ofx::Effect*>(const_cast<void*>(handle));
        return library.act(Major, action == nullptr ? "" : action, effect, in, out);
    } catch (const Failure& failure) {
        return failure.status();
    } catch (const std::bad_alloc&) {
        return ofx::kStatErrMemory;
    } catch (...) {
        return ofx::kStatFailed;
    }
}

template <Version Major>
constexpr ofx::Plugin kDescription{ofx::kImageEffectPluginApi,
                                   ofx::kImageEffectPluginApiVersion,
                                   kIdentifier,
                                   static_cast<unsigned>(Major),
                                   kVersionNumber,
                                   set_host,
                                   main_entry<Major>};

// A new node takes the highest version, and a project its own. MLT saves none and takes the first.
std::array descriptions{kDescription<Version::Second>, kDescription<Version::First>};

}  // namespace
}  // namespace screenmatch::plugin

#ifdef _WIN32
#define SCREENMATCH_EXPORT extern "C" __declspec(dllexport)
#else
#define SCREENMATCH_EXPORT extern "C" __attribute__((visibility("default")))
#endif

SCREENMATCH_EXPORT int OfxGetNumberOfPlugins() {
    return static_cast<int>(screenmatch::plugin::descriptions.size());
}

SCREENMATCH_EXPORT ofx::Plugin* OfxGetPlugin(int index) {
    const bool listed = index >= 0 && index < OfxGetNumberOfPlugins();
    return listed ? &screenmatch::plugin::descriptions[index] : nullptr;
}

SCREENMATCH_EXPORT ofx::Status OfxSetHost(const ofx::Host* host) {
    screenmatch::plugin::library.set_host(host);
    return ofx::kStatOK;
}
